import { createStore } from 'zustand/vanilla';
import type { HeaderEdit, Rule } from '../../rules/model/schema.ts';
import { type StoredRule, withoutId } from '../../rules/model/stored.ts';
import { sameData } from '../../shared/collections.ts';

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

/** The open editors that hold typing which is not saved. */
export function changedDrafts(): [id: string, draft: RuleDraft][] {
  return Object.entries(draftStore.getState().drafts).filter(([, { from, rule }]) => !sameData(from, rule));
}

export function openEditor(owner: string | number, stored?: StoredRule): void {
  const id = stored?.id ?? `new-${owner}`;
  const rule = stored ? withoutId(stored) : { request: [BLANK_EDIT] };
  if (!draftStore.getState().drafts[id]) setDraft(id, { owner, from: rule, rule });
}
