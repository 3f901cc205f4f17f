import type { PlacedRule } from '../../rules/model.ts';
import { escapeRegex, parsePattern } from '../../rules/patterns.ts';
import { groupsUsedBy, substituteGroups } from '../../rules/routes.ts';
import { attempt, Refusal } from '../../rules/text.ts';
import { exclusionScopes } from './rule-scopes.ts';
import type { Scope } from './scope.ts';
import { mayOverlap } from './scope-algebra.ts';

function targetRegex({ route }: PlacedRule): string | undefined {
  if (!route || 'block' in route) return undefined;
  if ('origin' in route) return `^${escapeRegex(route.origin.href)}`;
  if (groupsUsedBy(route.url).length > 0) return undefined;
  return `^${escapeRegex(new URL(substituteGroups(route.url, String)).href)}$`;
}

/**
 * A redirect that matches its own target does nothing there, and an earlier block or redirect takes over. In Chromium
 * that depends on how the two are stored, so where they could meet, the target has to be excluded.
 */
export function ownTargetExclusions(rule: PlacedRule, scopes: Scope[], earlierRoutes: Scope[]): Scope[] {
  const regex = earlierRoutes.length > 0 && targetRegex(rule);
  const target = regex ? attempt(() => exclusionScopes({ ...rule, excludeUrls: [parsePattern({ regex })] })) : [];
  if (target instanceof Refusal || !mayOverlap(scopes, target)) return [];
  return earlierRoutes.some((earlier) => mayOverlap([earlier], target) && mayOverlap([earlier], scopes)) ? target : [];
}
