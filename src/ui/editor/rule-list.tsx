import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { send, sendChange } from '../../protocol/client.ts';
import { t } from '../../protocol/translate.ts';
import { labelOf } from '../../rules/model/describe.ts';
import { type StoredRule, withoutId } from '../../rules/model/stored.ts';
import { Button, Checkbox, Highlight, Message } from '../shared/controls.tsx';
import { useStore } from '../shared/hooks.ts';
import { offerUndo } from '../shared/undo.tsx';
import { usePage } from '../shared/workspace.ts';
import { draftStore, openEditor, setDraft } from './drafts.ts';
import { ItemActions } from './item-actions.tsx';
import { RuleEditor } from './rule-editor.tsx';
import { describeAction, describeConditions, ruleHasText } from './summary.ts';

const PAGE_SIZE = 100;

interface RuleListProps {
  owner: string | number;
  rules: StoredRule[];
  query: string;
}

function RuleRow({
  rule,
  index,
  owner,
  rules,
  query,
}: RuleListProps & { rule: StoredRule; index: number }): JSX.Element {
  const { id, enabled, note } = rule;
  const { state = 'off', message } = usePage().workspace?.statuses[id] ?? {};
  const draft = useStore(draftStore).drafts[id];
  const label = labelOf(rule);

  async function remove(): Promise<void> {
    const { value, changeId } = await sendChange('deleteRule', { id });
    setDraft(id);
    offerUndo(t('deleted', label), changeId, () => send('addRules', value));
  }

  return (
    <li class={`rule ${state}`}>
      <div class="row">
        <Checkbox
          bare
          label={t('switchOn', label)}
          value={enabled !== false}
          onChange={(on) => send('changeRule', { id, from: { enabled }, to: on ? {} : { enabled: false } })}
        />
        <button
          type="button"
          class="summary"
          id={`open-${id}`}
          title={t('editRule')}
          aria-expanded={Boolean(draft)}
          onClick={() => (draft?.rule === draft?.from && draft ? setDraft(id) : openEditor(owner, rule))}
        >
          <b class="clip">
            <Highlight text={label} query={query} />
          </b>
          <span class="mono clip">
            <Highlight text={describeAction(rule)} query={query} />
          </span>
          <span class="dim clip">
            <Highlight text={[describeConditions(rule), note].filter(Boolean).join(' — ')} query={query} />
          </span>
        </button>
        <span class={`pill ${state}`}>{t(`state_${state}`)}</span>
        <ItemActions
          id={id}
          index={index}
          count={rules.length}
          move={(target) => send('moveRule', { id, owner, index: target })}
          duplicate={() =>
            send('addRules', { owner, index: index + 1, rules: [{ ...withoutId(rule), name: t('copyOf', label) }] })
          }
          remove={remove}
        />
      </div>
      {draft ? (
        <RuleEditor id={id} draft={draft} home={owner} />
      ) : (
        <Message text={message} isError={state === 'invalid'} />
      )}
    </li>
  );
}

export function RuleList(props: RuleListProps): JSX.Element {
  const { owner, rules, query } = props;
  const { drafts } = useStore(draftStore);
  const { workspace } = usePage();
  const [limit, setLimit] = useState(PAGE_SIZE);
  const found = [...rules.entries()].filter(([, rule]) => drafts[rule.id] || ruleHasText(rule, query));
  // The editor of a rule that was deleted elsewhere stays open, and saves it as a new one.
  const unsaved = Object.entries(drafts).filter(([id, draft]) => draft.owner === owner && !workspace?.statuses[id]);
  return (
    <ul class="rules">
      {found
        .filter(([, { id }], position) => position < limit || drafts[id])
        .map(([index, rule]) => (
          <RuleRow key={rule.id} rule={rule} index={index} {...props} />
        ))}
      {found.length > limit && (
        <li class="rule">
          <Button kind="link" label={t('showMore', found.length - limit)} onClick={() => setLimit(limit * 2)} />
        </li>
      )}
      {unsaved.map(([id, draft]) => (
        <li key={id} class="rule">
          <RuleEditor id={id} draft={draft} home={undefined} />
        </li>
      ))}
    </ul>
  );
}
