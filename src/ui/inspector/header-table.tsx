import type { JSX } from 'preact';
import type { EntryView, HeaderRow, RuleLink } from '../../protocol/log.ts';
import { t } from '../../protocol/translate.ts';
import type { HeaderEdit, Side } from '../../rules/model/schema.ts';
import { isSwitch } from '../../rules/model/switches.ts';
import { headerKey } from '../../shared/http.ts';
import { BLANK_EDIT } from '../editor/drafts.ts';
import { Button, Highlight, IconButton } from '../shared/controls.tsx';
import { masked } from '../shared/masking.tsx';
import { findRule, saveHeaders, showRule } from './header-actions.ts';
import { HeaderForm } from './header-form.tsx';
import { type HeaderDraft, setInspector, useInspector } from './store.ts';

const SIGNS = { same: '', added: '+', changed: '~', removed: '−' };

export function RuleButton({ rule: { id, name } }: { rule: RuleLink }): JSX.Element {
  if (isSwitch(id) || !findRule(id)) return <span class="dim">{name}</span>;
  return <Button kind="link" label={name} title={t('editRule')} onClick={() => showRule(id)} />;
}

export function HeaderTable({ entry, side }: { entry: EntryView; side: Side }): JSX.Element {
  const { inline, query } = useInspector();
  // What changed comes first: that is what the user came to see.
  const rows = [...entry[side].entries()].sort(
    ([, a], [, b]) => Number(a.change === 'same') - Number(b.change === 'same'),
  );
  const draftOf = (edit: HeaderEdit, ruleId?: string): HeaderDraft => ({
    side,
    edits: [edit],
    reach: ruleId ? 'rule' : 'path',
    ruleId,
  });
  const isOpen = (row: number): boolean => inline?.side === side && inline.row === row;

  function form(row: number, name?: string): JSX.Element | undefined {
    const repeats = entry[side].filter(
      (other) => other.name.toLowerCase() === name?.toLowerCase() && other.after !== undefined,
    ).length;
    const done = (): void => {
      setInspector({ inline: undefined });
      requestAnimationFrame(() => document.getElementById(`${side}-${row}`)?.focus());
    };
    return (
      inline && (
        <HeaderForm
          inline
          draft={inline}
          url={entry.url}
          warning={repeats > 1 ? t('replacesAll', repeats) : undefined}
          onChange={(draft) => setInspector({ inline: { ...draft, row } })}
          onDone={done}
        />
      )
    );
  }

  function line([index, { name, change, before, after, rules, decidedBy }]: [number, HeaderRow]): JSX.Element {
    if (isOpen(index)) return <li key={index}>{form(index, name)}</li>;
    const show = (value: string): JSX.Element => <Highlight text={masked(value, name)} query={query} />;
    function edit(): void {
      // The rule may have changed since this request was made, and its value is the one to go on from.
      const ruled = findRule(decidedBy)?.rule[side]?.findLast(
        (other) => headerKey(other.name) === name.toLowerCase() && other.enabled !== false && !other.part,
      );
      const start: HeaderEdit = ruled && ruled.op !== 'remove' ? ruled : { op: 'set', name, value: after ?? before };
      setInspector({ inline: { ...draftOf(start, decidedBy), row: index } });
    }
    return (
      <li key={index} class={`header ${change}`}>
        <button
          type="button"
          class="mono"
          id={`${side}-${index}`}
          title={t('editHeader')}
          onClick={() => getSelection()?.isCollapsed !== false && edit()}
        >
          {change !== 'same' && (
            <span class="sign" role="img" aria-label={t(`change_${change}`)}>
              {SIGNS[change]}
            </span>
          )}
          <b>
            <Highlight text={name} query={query} />:
          </b>{' '}
          {change !== 'same' && before !== undefined && <del>{show(before)}</del>}{' '}
          {after !== undefined && (change === 'same' ? show(after) : <ins>{show(after)}</ins>)}
        </button>
        <span class="by">
          {rules.map((rule) => (
            <RuleButton key={rule.id} rule={rule} />
          ))}
        </span>
        {change !== 'removed' && (
          <IconButton
            icon="delete"
            label={t('removeHeader', name)}
            onClick={() => saveHeaders(draftOf({ op: 'remove', name }), entry.url)}
          />
        )}
      </li>
    );
  }

  return (
    <section aria-label={t(`side_${side}`)}>
      <div class="row heading">
        <h2 class="grow">{t(`side_${side}`)}</h2>
        <IconButton
          id={`${side}--1`}
          icon="add"
          label={t('addHeader')}
          onClick={() => setInspector({ inline: { ...draftOf(BLANK_EDIT), row: -1 } })}
        />
      </div>
      {isOpen(-1) && form(-1)}
      <ul>{rows.map(line)}</ul>
      {rows.length === 0 && <p class="dim none">{t('noHeaders')}</p>}
    </section>
  );
}
