import { useEffect, useState } from 'preact/hooks';
import { createStore } from 'zustand/vanilla';
import { send } from '../../protocol/client.ts';
import type { RuleCheck } from '../../protocol/replies.ts';
import type { HeaderEdit, Match, Rule } from '../../rules/schema.ts';
import { type StoredRule, withoutId } from '../../rules/stored.ts';
import { messageOf } from '../../rules/text.ts';
import { withEncodedBasic } from './suggestions.ts';

/** A rule being edited. Nothing is applied until it is saved: half-typed conditions would reach too far. */
export interface RuleDraft {
  /** A profile's id, or a tab's. */
  owner: string | number;
  from: Rule;
  rule: Rule;
}

export const BLANK_EDIT: HeaderEdit = { op: 'set', name: '', value: '' };

/** Open editors, by the id of their rule. An id that no rule has stands for a new one. */
export const draftStore = createStore<{ drafts: Record<string, RuleDraft> }>(() => ({ drafts: {} }));

export function setDraft(id: string, draft?: RuleDraft): void {
  const { [id]: _previous, ...others } = draftStore.getState().drafts;
  draftStore.setState({ drafts: draft ? { ...draftStore.getState().drafts, [id]: draft } : others });
}

export function openEditor(owner: string | number, stored?: StoredRule): void {
  const id = stored?.id ?? `new-${owner}`;
  const rule = stored ? withoutId(stored) : { request: [BLANK_EDIT] };
  if (!draftStore.getState().drafts[id]) setDraft(id, { owner, from: rule, rule });
}

export function isBlank({ name, value }: HeaderEdit): boolean {
  return !name && !value;
}

export function finishedEdits(edits: HeaderEdit[] = []): HeaderEdit[] {
  return edits
    .filter((edit) => !isBlank(edit))
    .map(({ value = '', ...edit }) => withEncodedBasic(edit.op === 'remove' ? edit : { ...edit, value }));
}

function withoutEmpty<Fields extends object>(fields: Fields): Fields {
  const isEmpty = (value: unknown): boolean =>
    value === '' || (typeof value === 'object' && Object.keys(value ?? {}).length === 0);
  return Object.fromEntries(
    Object.entries(fields).filter(([, value]) => value !== undefined && !isEmpty(value)),
  ) as Fields;
}

/** The rule as it is saved: without blank rows, and without the keys that say nothing. */
export function finishedRule(rule: Rule): Rule {
  const words = (list: string[] = []): string[] => list.map((word) => word.trim()).filter(Boolean);
  const match: Match = { ...rule.match, pageHosts: words(rule.match?.pageHosts), methods: words(rule.match?.methods) };
  return withoutEmpty({
    ...rule,
    match: withoutEmpty(match),
    request: finishedEdits(rule.request),
    response: finishedEdits(rule.response),
  });
}

/** What the background makes of a rule as it is typed. Blank rows keep their places, but are no fault yet. */
export function useCheck(rule: Rule): RuleCheck | undefined {
  const [check, setCheck] = useState<RuleCheck>();
  const sparing = (edits?: HeaderEdit[]): HeaderEdit[] | undefined =>
    edits?.map((edit) => (isBlank(edit) ? { enabled: false } : { value: '', ...edit }));
  const checked = JSON.stringify({
    ...finishedRule(rule),
    request: sparing(rule.request),
    response: sparing(rule.response),
  });
  useEffect(() => {
    let current = true;
    send('checkRule', { rule: JSON.parse(checked) })
      .catch((error: unknown): RuleCheck => ({ state: 'invalid', message: messageOf(error), problems: [] }))
      .then((result) => current && setCheck(result));
    return () => {
      current = false;
    };
  }, [checked]);
  return check;
}

export function problemAt(check: RuleCheck | undefined, field: string): string | undefined {
  return check?.problems.find((problem) => problem.field === field || problem.field.startsWith(`${field}.`))?.message;
}

/** The verdict, unless it only repeats the errors that stand beside the fields. */
export function verdictOf(check: RuleCheck | undefined): { text: string | undefined; isError: boolean } {
  return { text: check?.problems.length ? undefined : check?.message, isError: check?.state !== 'active' };
}
