import { send } from '../../protocol/client.ts';
import type { Reach } from '../../rules/reach.ts';
import { type StoredRule, withoutId } from '../../rules/stored.ts';
import { headerKey } from '../../rules/vocabulary.ts';
import { openEditor } from '../editor/drafts.ts';
import { finishedEdits } from '../editor/finish.ts';
import { pageStore } from '../shared/workspace.ts';
import { currentTabId, getInspector, type HeaderDraft, setInspector } from './store.ts';

const REACHES: string[] = ['path', 'host', 'tab', 'profile'] satisfies Reach[];

export function findRule(id: string | undefined): { rule: StoredRule; owner: string | number } | undefined {
  const owners = [
    { id: currentTabId(), rules: getInspector().tab?.rules ?? [] },
    ...(pageStore.getState().workspace?.profiles ?? []),
  ];
  for (const { id: owner, rules } of owners) {
    const rule = rules.find((candidate) => candidate.id === id);
    if (rule) return { rule, owner };
  }
  return undefined;
}

export function showRule(id: string): void {
  const found = findRule(id);
  if (found) openEditor(found.owner, found.rule);
  setInspector({ view: 'rules' });
}

/** A draft's reach in the terms of `editHeaders`. */
export function reachOf({ reach }: HeaderDraft): { reach: Reach; profileId?: string } {
  return REACHES.includes(reach) ? { reach: reach as Reach } : { reach: 'profile', profileId: reach };
}

export async function createRules(draft: HeaderDraft, url: string, replaces: string[]): Promise<void> {
  const { side, edits } = draft;
  const ids = await send('editHeaders', {
    tabId: currentTabId(),
    url,
    side,
    edits: finishedEdits(edits),
    ...reachOf(draft),
    replaces,
  });
  setInspector({ applied: { draft, url, ids } });
}

/** Saves a header form: into the rule that already decides the header, or as new rules. */
export async function saveHeaders(draft: HeaderDraft, url: string): Promise<void> {
  const { side, edits, reach, ruleId } = draft;
  const { rule, owner } = findRule(ruleId) ?? {};
  // A tab's rule that does nothing else can be exchanged for one of another reach, and nothing is lost.
  const exchangeable =
    rule && typeof owner === 'number' && (rule.request?.length ?? 0) + (rule.response?.length ?? 0) === 1;
  if (reach !== 'rule' || !rule) {
    return createRules(reach === 'rule' ? { ...draft, reach: 'path' } : draft, url, exchangeable ? [rule.id] : []);
  }
  const keys = edits.map(({ name }) => headerKey(name));
  const others = rule[side]?.filter(
    ({ name, enabled, part }) => enabled === false || part || !keys.includes(headerKey(name)),
  );
  const from = withoutId(rule);
  await send('changeRule', {
    id: rule.id,
    from,
    to: { ...from, [side]: [...(others ?? []), ...finishedEdits(edits)] },
  });
  setInspector({ applied: { draft, url, ids: exchangeable ? [rule.id] : undefined } });
}
