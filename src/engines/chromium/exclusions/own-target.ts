import { findMismatch } from '../../../rules/match/matching.ts';
import { parsePattern } from '../../../rules/match/patterns.ts';
import type { PlacedRule } from '../../../rules/model/prepared.ts';
import { escapeRegex } from '../../../rules/regex/tree.ts';
import { sampleRequests } from '../../../rules/route/loops.ts';
import { groupsUsedBy, routeRequest, substituteGroups } from '../../../rules/route/routes.ts';
import { unique } from '../../../shared/collections.ts';
import { attempt, Refusal } from '../../../shared/refusal.ts';
import { type CompiledRule, compileEffect } from '../compile/effects.ts';
import type { TranslatedRule } from '../compile/translate.ts';
import { exclusionScopes } from '../scopes/rule-scopes.ts';
import type { Scope } from '../scopes/scope.ts';
import { intersect, mayOverlap, regionsOf } from '../scopes/scope-algebra.ts';

// A redirect that matches its own target wins there, and does nothing. Chromium asks two indexes for their best rule,
// one of regexes and one of the rest, in each of its stores. Such an empty win hides the `allow` rules of its own
// index, and hands the request to a block or redirect of another. So earlier routes must exclude the region where it
// would happen, and so must the redirect itself, if that region is known exactly. With groups in the target, it is not.
// https://github.com/chromium/chromium/blob/0b20ccad48bc/extensions/browser/api/declarative_net_request/ruleset_matcher.cc

const scopesIn = ({ effects }: TranslatedRule): Scope[] => effects.flatMap(({ scopes }) => scopes);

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

function targetScopes({ rule }: TranslatedRule): Scope[] {
  const regex = targetRegex(rule);
  return regex ? exclusionScopes({ ...rule, excludeUrls: [parsePattern({ regex })] }) : [];
}

function indexesOf({ effects }: TranslatedRule): string {
  const compiledRules = effects.flatMap((effect) => compileEffect(effect));
  return unique(
    compiledRules.map(({ scope, session }) => [session, Boolean(scope.url?.filter.regexFilter)].join()),
  ).join();
}

/** Adds to the exclusions of a redirect and of the routes before it. Gives whether any of those needed it. */
function excludeOwnTarget(redirect: TranslatedRule, earlier: TranslatedRule[]): boolean {
  const [target, scopes] = [targetScopes(redirect), scopesIn(redirect)];
  if (!mayOverlap(scopes, target)) return false;
  const grouped = hasGroups(redirect.rule);
  const indexes = indexesOf(redirect);
  const narrowed = earlier.filter(
    (route) =>
      mayOverlap(scopesIn(route), target) &&
      mayOverlap(scopesIn(route), scopes) &&
      !(grouped && indexesOf(route) === indexes),
  );
  const region = narrowed.length > 0 ? intersect(regionsOf(scopes), target, { steps: 1000 }) : target;
  if (narrowed.length > 0 && mayOverlap(region, redirect.exclusions)) throw new Refusal('noOwnTarget');
  for (const route of grouped ? narrowed : [...narrowed, redirect]) route.exclusions = route.exclusions.concat(region);
  return narrowed.length > 0;
}

export interface OwnTargetResult {
  /** The translations that remain, in order, with the exclusions that they now need. */
  translations: TranslatedRule[];
  refused: PlacedRule[];
  /** The redirects for whose sake other rules have gained exclusions. */
  narrowingOthers: PlacedRule[];
}

export function excludeOwnTargets(all: TranslatedRule[]): OwnTargetResult {
  const result: OwnTargetResult = { translations: [], refused: [], narrowingOthers: [] };
  const routes: TranslatedRule[] = [];
  for (const original of all) {
    const { rule } = original;
    if (!rule.route) {
      result.translations.push(original);
      continue;
    }
    // Translations are cached, so the exclusions go on a copy.
    const translation = { ...original };
    const narrowsOthers = attempt(() => excludeOwnTarget(translation, routes));
    if (narrowsOthers instanceof Refusal) {
      result.refused.push(rule);
      continue;
    }
    if (narrowsOthers) result.narrowingOthers.push(rule);
    routes.push(translation);
    result.translations.push(translation);
  }
  return result;
}

/** The redirects with groups that would hide an `allow` rule, and so let through what another rule excludes. */
export function findExclusionBreakers(accepted: TranslatedRule[], compiledRules: () => CompiledRule[]): PlacedRule[] {
  const grouped = accepted.filter(({ rule }) => hasGroups(rule));
  const all = grouped.length > 0 ? compiledRules() : [];
  const allows = all.filter(({ action, scope }) => action.type === 'allow' && scope.url?.filter.regexFilter);
  const hides = (translation: TranslatedRule): boolean => {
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
