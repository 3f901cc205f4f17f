import { winningEdits } from '../../rules/edit/precedence.ts';
import { MAX_RULES } from '../../rules/model/limits.ts';
import type { PlacedRule, Route } from '../../rules/model/prepared.ts';
import { SIDES, type Side } from '../../rules/model/schema.ts';
import { groupsUsedBy, substituteGroups } from '../../rules/route/routes.ts';
import { attempt, Refusal } from '../../shared/refusal.ts';
import { capturingScopes, scopesOf } from './rule-scopes.ts';
import type { Scope } from './scope.ts';
import { matchingOnce } from './scope-algebra.ts';

export type Action = chrome.declarativeNetRequest.RuleAction;

/** One action of a rule, with the requests it applies to. */
export interface Unit {
  action: Action;
  scopes: Scope[];
  /** Among units that contest the same thing, Chromium must take the higher rank first. From 1 to below RANKS. */
  rank: number;
  /** The headers that the action touches, or `route`. */
  contests: string[];
  appends: boolean;
}

const ORDERS = 2 * MAX_RULES + 1;
const MAX_CAPTURING_PATTERNS = 8;
export const RANKS = 2 ** 18;

function headerUnit(rule: PlacedRule, scopes: Scope[], appends: boolean): Unit[] {
  const action: Action = { type: 'modifyHeaders' };
  const contests: string[] = [];
  const editsOf = (side: Side): PlacedRule[Side] => (appends ? rule[side] : winningEdits([rule], side));
  for (const side of SIDES) {
    const edits = editsOf(side).filter(({ op }) => (op === 'append') === appends);
    if (edits.length === 0) continue;
    contests.push(...edits.map(({ key }) => `${side} ${key}`));
    action[`${side}Headers`] = edits.map(({ op, name, value }) =>
      op === 'remove' ? { header: name, operation: op } : { header: name, operation: op, value },
    );
  }
  if (contests.length === 0) return [];
  const exact = appends ? attempt(() => matchingOnce(scopes)) : scopes;
  if (exact instanceof Refusal) throw new Refusal('noAppendOnce');
  // The first set or remove that Chromium meets shuts out the others, and lets only appends follow a set.
  return [{ action, scopes: exact, contests, appends, rank: appends ? ORDERS - rule.order : ORDERS + 1 + rule.order }];
}

function routeUnits(rule: PlacedRule, route: Route): Unit[] {
  const unit = (action: Action, scopes: Scope[], position = 0): Unit => ({
    action,
    scopes,
    contests: ['route'],
    appends: false,
    rank: (rule.order + 1) * MAX_CAPTURING_PATTERNS - position,
  });
  if (route.kind === 'block') return [unit({ type: 'block' }, scopesOf(rule))];
  if (route.kind === 'origin') {
    const { protocol, hostname: host, port } = route.origin;
    const transform = { scheme: protocol === 'https:' ? 'https' : 'http', host, port } as const;
    return [unit({ type: 'redirect', redirect: { transform } }, scopesOf(rule))];
  }
  const captures = Math.max(0, ...groupsUsedBy(route.url));
  if (captures === 0) {
    const url = new URL(substituteGroups(route.url, String)).href;
    return [unit({ type: 'redirect', redirect: { url } }, scopesOf(rule))];
  }
  if (rule.urls.length > MAX_CAPTURING_PATTERNS) throw new Refusal('noManyGroups', MAX_CAPTURING_PATTERNS);
  const regexSubstitution = substituteGroups(route.url.replaceAll('\\', '\\\\'), (index) => `\\${index}`);
  return rule.urls.flatMap((pattern, position) =>
    'host' in pattern
      ? []
      : unit({ type: 'redirect', redirect: { regexSubstitution } }, capturingScopes(rule, pattern, captures), position),
  );
}

export function unitsOf(rule: PlacedRule): Unit[] {
  if (rule.route) return routeUnits(rule, rule.route);
  const scopes = scopesOf(rule);
  return [...headerUnit(rule, scopes, false), ...headerUnit(rule, scopes, true)];
}
