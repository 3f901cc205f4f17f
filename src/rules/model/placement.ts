import { type MessageKey, text } from '../../shared/text.ts';
import { findLoops } from '../route/loops.ts';
import { labelOf } from './describe.ts';
import { MAX_RULES } from './limits.ts';
import { type Problem, prepareRule } from './prepare.ts';
import type { PlacedRule, Verdict } from './prepared.ts';
import type { StoredProfile, StoredRule } from './stored.ts';

export interface TabRules {
  tabId: number;
  listening: boolean;
  rules: StoredRule[];
}

export interface Placement {
  /** The rules that are on and sound, in order. Whether the browser can apply them is the engine's to say. */
  rules: PlacedRule[];
  /** Why each of the others is left out, by id. */
  verdicts: Map<string, Verdict>;
}

// Stored rules are replaced, never changed, so one that is the same object needs no second parse.
const placements = new WeakMap<StoredRule, { rule: PlacedRule; problems: Problem[] }>();

function place(
  stored: StoredRule,
  order: number,
  tabId: number | undefined,
): { rule: PlacedRule; problems: Problem[] } {
  const known = placements.get(stored);
  if (known?.rule.order === order && known.rule.tabId === tabId) return known;
  const { rule, problems } = known ?? prepareRule(stored);
  const placed = { rule: { ...rule, id: stored.id, label: labelOf(stored), order, tabId }, problems };
  placements.set(stored, placed);
  return placed;
}

export function placeRules(profiles: StoredProfile[], tabs: TabRules[], paused: boolean): Placement {
  const rules: PlacedRule[] = [];
  const verdicts = new Map<string, Verdict>();
  const now = Date.now();

  function consider(stored: StoredRule, order: number, suspension?: MessageKey, tabId?: number): void {
    const off = (reason?: MessageKey): unknown =>
      verdicts.set(stored.id, { state: 'off', messages: reason ? [text(reason)] : [] });
    if (stored.enabled === false) off();
    else if (paused) off('offPaused');
    else if (suspension) off(suspension);
    else {
      const { rule, problems } = place(stored, order, tabId);
      if (problems.length > 0) verdicts.set(stored.id, { state: 'invalid', messages: problems.map((p) => p.text) });
      else if (rule.expiresAt !== undefined && rule.expiresAt <= now) off('offExpired');
      else rules.push(rule);
    }
  }

  // Rules that are off keep their place, so that switching one leaves the order of all others alone.
  let order = 0;
  for (const profile of profiles) {
    for (const rule of profile.rules) consider(rule, order++, profile.enabled === false ? 'offProfile' : undefined);
  }
  for (const { tabId, listening, rules: own } of tabs) {
    for (const [index, rule] of own.entries()) {
      consider(rule, MAX_RULES + index, listening ? undefined : 'offNotListening', tabId);
    }
  }

  const loops = findLoops(rules);
  for (const [id, url] of loops) verdicts.set(id, { state: 'invalid', messages: [text('badLoop', url.href)] });
  return { rules: rules.filter(({ id }) => !loops.has(id)), verdicts };
}
