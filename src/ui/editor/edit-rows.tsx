import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { send } from '../../protocol/client.ts';
import type { Remark, RuleCheck } from '../../protocol/replies.ts';
import { t } from '../../protocol/translate.ts';
import { partKindOf } from '../../rules/edit/cookies-and-csp.ts';
import { type HeaderEdit, OPERATIONS, type Side } from '../../rules/model/schema.ts';
import { isCredential } from '../../shared/credentials.ts';
import { headerKey } from '../../shared/http.ts';
import { Combobox } from '../shared/combobox.tsx';
import { Button, Checkbox, IconButton, Input, Message, Select } from '../shared/controls.tsx';
import { usePage } from '../shared/workspace.ts';
import { problemAt } from './check.ts';
import { isBlank, plainBasic } from './saved-form.ts';
import { HEADER_NAMES, PRESETS, valuesFor } from './suggestions.ts';

interface EditRowsProps {
  side: Side;
  edits: HeaderEdit[];
  onChange: (edits: HeaderEdit[]) => void;
  check: RuleCheck | undefined;
  /** Offers what only the rule editor needs: on and off, single cookies and directives, templates. */
  full?: boolean;
}

/** Puts the caret in the last field that fits `selector`, once the rows have been drawn. */
export function focusLast(container: Element | null | undefined, selector: string): void {
  requestAnimationFrame(() => [...(container?.querySelectorAll<HTMLInputElement>(selector) ?? [])].at(-1)?.focus());
}

export function PresetSelect({ edits, onChange }: Pick<EditRowsProps, 'edits' | 'onChange'>): JSX.Element {
  function choose(label: string): void {
    const [, name, value] = PRESETS.find((preset) => preset[0] === label) ?? [];
    if (!name) return;
    onChange([...edits.filter((edit) => !isBlank(edit) && edit.name !== name), { op: 'set', name, value }]);
    focusLast(document.activeElement?.closest('fieldset, form'), '.value input');
  }
  const options = PRESETS.map(([label]) => [label, label] as const);
  return (
    <span class="presets">
      <Select label={t('presets')} value="" onChange={choose} options={[['', t('presets')], ...options]} />
    </span>
  );
}

export function EditRows({ side, edits, onChange, check, full }: EditRowsProps): JSX.Element {
  const { revealed } = usePage();
  const [leftOut, setLeftOut] = useState<Remark[]>([]);
  const isEmpty = edits.every(isBlank);
  // The note belongs to the pasted rows, and goes when they have been saved.
  useEffect(() => {
    if (isEmpty) setLeftOut([]);
  }, [isEmpty]);

  function row(edit: HeaderEdit, index: number): JSX.Element {
    const { op = 'set', name = '', value = '', part = '', template = false, enabled = true } = edit;
    const change = (fields: HeaderEdit): void => onChange(edits.with(index, { ...edit, ...fields }));
    const problem = problemAt(check, `${side}.${index}`);
    const partKind = partKindOf(headerKey(name), side);

    async function paste(event: ClipboardEvent): Promise<void> {
      const text = event.clipboardData?.getData('text/plain') ?? '';
      if (!/:|^\s*curl\s/i.test(text)) return;
      event.preventDefault();
      const pasted = await send('readPaste', { text });
      setLeftOut(pasted.leftOut);
      if (pasted.edits.length > 0)
        onChange(edits.toSpliced(index, 1, ...(isBlank(edit) ? [] : [edit]), ...pasted.edits));
    }

    return (
      <div key={index} class="edit">
        <div class="row">
          {full && (
            <Checkbox
              bare
              label={t('editOn')}
              value={enabled}
              onChange={(on) => change({ enabled: on ? undefined : false })}
            />
          )}
          <Select
            label={t('operation')}
            value={op}
            onChange={(next) => change({ op: next })}
            options={OPERATIONS.map((key) => [key, t(`op_${key}`)])}
          />
          <Combobox
            class="name"
            label={t('headerName')}
            value={name}
            invalid={Boolean(problem)}
            suggestions={HEADER_NAMES[side]}
            onChange={(next) => change({ name: next })}
            onPaste={paste}
          />
          {((full && partKind) || edit.part !== undefined) && (
            <Input
              class="mono part"
              label={t(partKind === 'csp' ? 'oneDirective' : 'oneCookie')}
              value={part}
              onChange={(next) => change({ part: next || undefined })}
            />
          )}
          {op !== 'remove' && (
            <Combobox
              class={!revealed && isCredential(name, value) ? 'value secret' : 'value'}
              label={t('headerValue')}
              value={value}
              suggestions={valuesFor(name)}
              onChange={(next) => change({ value: next })}
            />
          )}
          {full && op !== 'remove' && (
            <Button
              label="{{ }}"
              title={t('templateHint')}
              pressed={template}
              onClick={() => change({ template: template ? undefined : true })}
            />
          )}
          {(full || edits.length > 1) && (
            <IconButton icon="close" label={t('deleteRow')} onClick={() => onChange(edits.toSpliced(index, 1))} />
          )}
        </div>
        <Message text={problem} isError />
        {(plainBasic(edit) || template) && <p class="dim">{t(template ? 'templateHint' : 'basicHint')}</p>}
      </div>
    );
  }

  return (
    <div class="edits">
      {edits.map(row)}
      {leftOut.map(({ name, reason }) => (
        <Message key={name} text={t('pasteLeftOut', name, reason)} />
      ))}
    </div>
  );
}
