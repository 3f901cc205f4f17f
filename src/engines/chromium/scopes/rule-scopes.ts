import { domainOfGlob, type Host } from '../../../rules/match/hosts.ts';
import { isRedirect } from '../../../rules/match/matching.ts';
import type { Pattern, TextPattern } from '../../../rules/match/patterns.ts';
import { furtherUrlsOf } from '../../../rules/match/scope.ts';
import type { PlacedRule } from '../../../rules/model/prepared.ts';
import { RESOURCE_TYPES } from '../../../rules/model/resource-types.ts';
import { ANY } from '../../../rules/regex/charset.ts';
import type { Glob } from '../../../rules/regex/glob.ts';
import { parseRegex } from '../../../rules/regex/parse.ts';
import { toRe2 } from '../../../rules/regex/re2.ts';
import { END, escapeRegex, itemsOf, START, sequence, star } from '../../../rules/regex/tree.ts';
import { unique } from '../../../shared/collections.ts';
import { COMMON_METHODS } from '../../../shared/http.ts';
import { attempt, Refusal } from '../../../shared/refusal.ts';
import { defaultPortGlob, globTest, isEmpty, portGlob, regexTest, type Scope, toUrlFilter } from './scope.ts';
import { intersect } from './scope-algebra.ts';

type UrlScope = Pick<Scope, 'domains' | 'url' | 'standalone'>;

const SCHEMES_BY_PORT: Record<string, string[]> = { 80: ['http', 'ws'], 443: ['https', 'wss'] };
const MAX_FILTERS = 4;
const MAX_JOINING_STEPS = 10_000;

function isPlainHost(pattern: Pattern): boolean {
  return 'host' in pattern && !pattern.host.port;
}

function portScopes({ name, port = '' }: Host): UrlScope[] {
  const domains = [name];
  const scope = (glob: Glob, scheme: string, suffix: string): UrlScope => ({
    domains,
    url: globTest(glob, domains),
    standalone: parseRegex(`^${scheme}//(?:[^/]*[.@])?${escapeRegex(name)}${suffix}/`).tree,
  });
  return [
    scope(portGlob(port), '[a-z]+:', `:${port}`),
    // A URL leaves its scheme's default port out.
    ...(SCHEMES_BY_PORT[port] ?? []).map((scheme) => scope(defaultPortGlob(scheme, name), `${scheme}:`, '')),
  ];
}

function textScopes({ tree, globs, domains }: TextPattern): UrlScope[] {
  const globScopes = (all: Glob[]): UrlScope[] =>
    all.map((glob) => {
      const domain = domainOfGlob(glob);
      const url = globTest(glob, undefined);
      return { domains: domain ? [domain] : undefined, url, standalone: url?.tree };
    });
  if (globs && (globs.length === 1 || (globs.length <= MAX_FILTERS && globs.every((glob) => toUrlFilter(glob))))) {
    const scopes = attempt(() => globScopes(globs));
    if (!(scopes instanceof Refusal)) return scopes;
  }
  const url = attempt(() => regexTest(tree, globs));
  if (!(url instanceof Refusal)) return [{ domains, url, standalone: tree }];
  if (globs) return globScopes(globs);
  throw url;
}

function urlScopes(patterns: Pattern[]): UrlScope[] {
  if (patterns.length === 0) return [{}];
  const domains = unique(patterns.filter(isPlainHost).flatMap((pattern) => pattern.domains ?? []));
  const others = patterns
    .filter((pattern) => !isPlainHost(pattern))
    .flatMap((pattern) => ('host' in pattern ? portScopes(pattern.host) : textScopes(pattern)));
  return domains.length > 0 ? [{ domains }, ...others] : others;
}

/** The rule's conditions other than its URL patterns. */
function baseScopes(rule: PlacedRule): Scope[] {
  const withPort = rule.pageHosts.find(({ port }) => port);
  if (withPort) throw new Refusal('noPagePort', withPort.name);
  const methods = rule.methods.map((method) => method.toLowerCase());
  const unknown = rule.methods.find((method) => !COMMON_METHODS.includes(method));
  if (unknown) throw new Refusal('noMethod', unknown);
  const listed = rule.types.length > 0 ? rule.types : RESOURCE_TYPES;
  const overHttp = listed.filter((type) => type !== 'websocket');
  const types = isRedirect(rule) ? overHttp : listed;
  const base: Scope = {
    excludedDomains: unique(rule.excludeUrls.filter(isPlainHost).flatMap((pattern) => pattern.domains ?? [])),
    topDomains: rule.pageHosts.length > 0 ? unique(rule.pageHosts.map(({ name }) => name)) : undefined,
    types,
    tabId: rule.tabId,
  };
  if (methods.length === 0) return [base];
  // A WebSocket handshake is a GET, but Chromium matches it against no method at all.
  const sockets: Scope[] =
    methods.includes('get') && types.includes('websocket') ? [{ ...base, types: ['websocket'] }] : [];
  return [{ ...base, methods, types: overHttp }, ...sockets];
}

function asScopes(patterns: Pattern[]): Scope[] {
  return urlScopes(patterns).map((url) => ({ excludedDomains: [], types: RESOURCE_TYPES, ...url }));
}

function combine(rule: PlacedRule, urls: UrlScope[]): Scope[] {
  const scopes = baseScopes(rule)
    .flatMap((base) => urls.map((url) => ({ ...base, ...url })))
    .filter((scope) => !isEmpty(scope));
  const further = furtherUrlsOf(rule);
  if (further.length === 0) return scopes;
  const profileScopes = asScopes(further);
  const both = attempt(() => intersect(scopes, profileScopes, { steps: MAX_JOINING_STEPS }));
  if (both instanceof Refusal) throw new Refusal('noScope');
  return both;
}

/** The requests that a rule matches, leaving aside the exclusions that `exclusionScopes` returns. */
export function scopesOf(rule: PlacedRule): Scope[] {
  return combine(rule, urlScopes(rule.urls));
}

/**
 * The scopes of one pattern of a redirect. Chromium replaces only what the regex matched, so it must match it all.
 * https://github.com/chromium/chromium/blob/0b20ccad48bc/extensions/browser/api/declarative_net_request/regex_rules_matcher.cc
 */
export function capturingScopes(rule: PlacedRule, { tree, globs, domains }: TextPattern, captures: number): Scope[] {
  const items = itemsOf(tree);
  const whole = sequence([
    ...(items[0] === START ? [] : [START, star(ANY, true)]),
    tree,
    ...(items.at(-1) === END ? [] : [star()]),
  ]);
  return combine(rule, [
    { domains, url: { filter: { regexFilter: toRe2(whole, captures) }, tree, globs, captures: true } },
  ]);
}

/** What a rule excludes beyond whole hosts. No browser rule can hold these; layers.ts enforces them. */
export function exclusionScopes({ excludeUrls }: PlacedRule): Scope[] {
  const patterns = excludeUrls.filter((pattern) => !isPlainHost(pattern));
  return patterns.length > 0 ? asScopes(patterns) : [];
}
