import type { PlacedRule } from '../../rules/model.ts';
import { parsePattern } from '../../rules/patterns.ts';
import { escapeRegex } from '../../rules/regex/escape.ts';
import { groupsUsedBy, substituteGroups } from '../../rules/routes.ts';
import { Refusal } from '../../rules/text.ts';
import { exclusionScopes } from './rule-scopes.ts';
import type { Scope } from './scope.ts';
import { intersect, mayOverlap } from './scope-algebra.ts';

function targetRegex({ route }: PlacedRule): string | undefined {
  if (!route || 'block' in route) return undefined;
  if ('origin' in route) return `^${escapeRegex(route.origin.href)}`;
  if (groupsUsedBy(route.url).length > 0) return undefined;
  return `^${escapeRegex(new URL(substituteGroups(route.url, String)).href)}$`;
}

export interface RouteScopes {
  rule: PlacedRule;
  scopes: Scope[];
  exclusions: Scope[];
}

/**
 * A redirect that matches its own target wins there, and does nothing. In Chromium such an empty win hides `allow`
 * rules, and may hand the request to an earlier block or redirect. So the redirect must exclude the `region` where it
 * would happen, and so must the earlier ones that it shields. Refuses when that cannot be exact.
 */
export function shieldOwnTarget(
  redirect: RouteScopes,
  earlier: RouteScopes[],
): { shielded: RouteScopes[]; region: Scope[] } {
  const regex = targetRegex(redirect.rule);
  const target = regex ? exclusionScopes({ ...redirect.rule, excludeUrls: [parsePattern({ regex })] }) : [];
  const meets = ({ scopes }: RouteScopes): boolean => mayOverlap(scopes, target) && mayOverlap(scopes, redirect.scopes);
  if (!meets(redirect)) return { shielded: [], region: [] };
  const shielded = earlier.filter(meets);
  if (shielded.length === 0) return { shielded, region: target };
  const region = intersect(redirect.scopes, target);
  if (mayOverlap(region, redirect.exclusions)) throw new Refusal('noExclusion');
  return { shielded, region };
}
