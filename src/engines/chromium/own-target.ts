import { findMismatch } from '../../rules/match/matching.ts';
import { parsePattern } from '../../rules/match/patterns.ts';
import type { PlacedRule } from '../../rules/model/prepared.ts';
import { escapeRegex } from '../../rules/regex/tree.ts';
import { sampleRequests } from '../../rules/route/loops.ts';
import { groupsUsedBy, routeRequest, substituteGroups } from '../../rules/route/routes.ts';
import { unique } from '../../shared/collections.ts';
import { attempt, Refusal } from '../../shared/refusal.ts';
import { draftsOf, type RankedDraft } from './ladder.ts';
import { exclusionScopes } from './rule-scopes.ts';
import type { Scope } from './scope.ts';
import { intersect, mayOverlap, regionsOf } from './scope-algebra.ts';
import type { Translation } from './translate.ts';

// A redirect that matches its own target wins there, and does nothing. Chromium asks two indexes for their best rule,
// one of regexes and one of the rest, in each of its stores. Such an empty win hides the `allow` rules of its own
// index, and hands the request to a block or redirect of another. So earlier routes must exclude the region where it
// would happen, and so must the redirect itself, if that region is known exactly. With groups in the target, it is not.

const scopesIn = ({ members }: Translation): Scope[] => members.flatMap(({ scopes }) => scopes);

function hasGroups({ route }: PlacedRule): boolean {
  return Boolean(route?.kind === 'url' && groupsUsedBy(route.url).length > 0);
}

function restsAtOwnTarget(rule: PlacedRule): boolean {
  return sampleRequests(rule).some((request) => {
    const there = { ...request, url: routeRequest([rule], request)?.target ?? request.url };
    return !findMismatch(rule, there) && !routeRequest([rule], there);
  });
}

function targetRegex(rule: PlacedRule): string | undefined {
  const { route } = rule;
  if (!route || route.kind === 'block') return undefined;
  if (route.kind === 'origin') return `^${escapeRegex(route.origin.href)}`;
  const target = substituteGroups(route.url, () => '\0');
  if (!hasGroups(rule)) return `^${escapeRegex(new URL(target).href)}$`;
  return restsAtOwnTarget(rule) ? `^${escapeRegex(target).replaceAll('\0', '.*')}$` : undefined;
}

function targetScopes({ rule }: Translation): Scope[] {
  const regex = targetRegex(rule);
  return regex ? exclusionScopes({ ...rule, excludeUrls: [parsePattern({ regex })] }) : [];
}

function indexesOf({ members }: Translation): string {
  const drafts = members.flatMap((member) => draftsOf(member));
  return unique(drafts.map(({ scope, session }) => [session, Boolean(scope.url?.filter.regexFilter)].join())).join();
}

/** Adds to the exclusions of a redirect and of the routes before it. Gives whether any of those needed it. */
function shield(redirect: Translation, earlier: Translation[]): boolean {
  const [target, scopes] = [targetScopes(redirect), scopesIn(redirect)];
  if (!mayOverlap(scopes, target)) return false;
  const grouped = hasGroups(redirect.rule);
  const indexes = indexesOf(redirect);
  const shielded = earlier.filter(
    (route) =>
      mayOverlap(scopesIn(route), target) &&
      mayOverlap(scopesIn(route), scopes) &&
      !(grouped && indexesOf(route) === indexes),
  );
  const region = shielded.length > 0 ? intersect(regionsOf(scopes), target, { steps: 1000 }) : target;
  if (shielded.length > 0 && mayOverlap(region, redirect.exclusions)) throw new Refusal('noOwnTarget');
  for (const route of grouped ? shielded : [...shielded, redirect]) route.exclusions = route.exclusions.concat(region);
  return shielded.length > 0;
}

export interface Shielding {
  /** The translations that remain, in order, with the exclusions that they now need. */
  translations: Translation[];
  refused: PlacedRule[];
  /** The redirects for whose sake other rules have gained exclusions. */
  shields: PlacedRule[];
}

export function shieldOwnTargets(all: Translation[]): Shielding {
  const result: Shielding = { translations: [], refused: [], shields: [] };
  const routes: Translation[] = [];
  for (const original of all) {
    const { rule } = original;
    if (!rule.route) {
      result.translations.push(original);
      continue;
    }
    // Translations are cached, so the exclusions go on a copy.
    const translation = { ...original };
    const shields = attempt(() => shield(translation, routes));
    if (shields instanceof Refusal) {
      result.refused.push(rule);
      continue;
    }
    if (shields) result.shields.push(rule);
    routes.push(translation);
    result.translations.push(translation);
  }
  return result;
}

/** The redirects with groups that would hide an `allow` rule, and so let through what another rule excludes. */
export function findHiders(accepted: Translation[], drafts: () => RankedDraft[]): PlacedRule[] {
  const grouped = accepted.filter(({ rule }) => hasGroups(rule));
  const all = grouped.length > 0 ? drafts() : [];
  const allows = all.filter(({ action, scope }) => action.type === 'allow' && scope.url?.filter.regexFilter);
  const hides = (translation: Translation): boolean => {
    const target = targetScopes(translation);
    const own = all.filter(({ ruleId, action }) => ruleId === translation.rule.id && action.type === 'redirect');
    return allows.some(
      (allow) =>
        mayOverlap([allow.scope], target) &&
        own.some(({ priority, scope }) => priority > allow.priority && mayOverlap([scope], [allow.scope])),
    );
  };
  return grouped.filter((translation) => allows.length > 0 && hides(translation)).map(({ rule }) => rule);
}
