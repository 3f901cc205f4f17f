import { domainOfGlob, type Host } from '../../../rules/match/hosts.ts';
import { isRedirect } from '../../../rules/match/matching.ts';
import type { Pattern, TextPattern } from '../../../rules/match/patterns.ts';
import { furtherUrlsOf } from '../../../rules/match/scope.ts';
import type { PlacedRule } from '../../../rules/model/prepared.ts';
import { RESOURCE_TYPES } from '../../../rules/model/resource-types.ts';
import type { Glob } from '../../../rules/regex/glob.ts';
import { parseRegex } from '../../../rules/regex/parse.ts';
import { toRe2 } from '../../../rules/regex/re2.ts';
import { escapeRegex, spanning } from '../../../rules/regex/tree.ts';
import { unique } from '../../../shared/collections.ts';
import { COMMON_METHODS } from '../../../shared/http.ts';
import { attempt, Refusal, unlessRefused } from '../../../shared/refusal.ts';
import { anchoredFilterTests } from './anchored-filter.ts';
import { defaultPortGlob, globTest, isEmpty, portGlob, regexTest, type Selector, toUrlFilter } from './selector.ts';
import { intersect } from './selector-algebra.ts';

type UrlSelector = Pick<Selector, 'domains' | 'url' | 'standalone'>;

const SCHEMES_BY_PORT: Record<string, string[]> = { 80: ['http', 'ws'], 443: ['https', 'wss'] };
const MAX_FILTERS = 4;
const MAX_JOINING_STEPS = 10_000;

function isPlainHost(pattern: Pattern): boolean {
  return 'host' in pattern && !pattern.host.port;
}

function portSelectors({ name, port = '' }: Host): UrlSelector[] {
  const domains = [name];
  const selector = (glob: Glob, scheme: string, suffix: string): UrlSelector => ({
    domains,
    url: globTest(glob, domains),
    standalone: parseRegex(`^${scheme}//(?:[^/]*[.@])?${escapeRegex(name)}${suffix}/`).tree,
  });
  return [
    selector(portGlob(port), '[a-z]+:', `:${port}`),
    // A URL leaves its scheme's default port out.
    ...(SCHEMES_BY_PORT[port] ?? []).map((scheme) => selector(defaultPortGlob(scheme, name), `${scheme}:`, '')),
  ];
}

function textSelectors({ tree, globs, domains }: TextPattern): UrlSelector[] {
  const globSelectors = (all: Glob[]): UrlSelector[] =>
    all.map((glob) => {
      const domain = domainOfGlob(glob);
      const url = globTest(glob, undefined);
      return { domains: domain ? [domain] : undefined, url, standalone: url?.tree };
    });
  if (globs && (globs.length === 1 || (globs.length <= MAX_FILTERS && globs.every((glob) => toUrlFilter(glob))))) {
    const selectors = unlessRefused(() => globSelectors(globs));
    if (selectors) return selectors;
  }
  const url = attempt(() => regexTest(tree, globs));
  if (!(url instanceof Refusal)) return [{ domains, url, standalone: tree }];
  const inParts =
    globs &&
    (unlessRefused(() => globSelectors(globs)) ??
      anchoredFilterTests(tree, globs)?.map((test) => ({ url: test, standalone: tree })));
  if (!inParts) throw url;
  return inParts;
}

function urlSelectors(patterns: Pattern[]): UrlSelector[] {
  if (patterns.length === 0) return [{}];
  const domains = unique(patterns.filter(isPlainHost).flatMap((pattern) => pattern.domains ?? []));
  const others = patterns
    .filter((pattern) => !isPlainHost(pattern))
    .flatMap((pattern) => ('host' in pattern ? portSelectors(pattern.host) : textSelectors(pattern)));
  return domains.length > 0 ? [{ domains }, ...others] : others;
}

/** The rule's conditions other than its URL patterns. */
function baseSelectors(rule: PlacedRule): Selector[] {
  const withPort = rule.pageHosts.find(({ port }) => port);
  if (withPort) throw new Refusal('noPagePort', withPort.name);
  const methods = rule.methods.map((method) => method.toLowerCase());
  const unknown = rule.methods.find((method) => !COMMON_METHODS.includes(method));
  if (unknown) throw new Refusal('noMethod', unknown);
  const listed = rule.types.length > 0 ? rule.types : RESOURCE_TYPES;
  const overHttp = listed.filter((type) => type !== 'websocket');
  const types = isRedirect(rule) ? overHttp : listed;
  const base: Selector = {
    excludedDomains: unique(rule.excludeUrls.filter(isPlainHost).flatMap((pattern) => pattern.domains ?? [])),
    topDomains: rule.pageHosts.length > 0 ? unique(rule.pageHosts.map(({ name }) => name)) : undefined,
    types,
    tabId: rule.tabId,
  };
  if (methods.length === 0) return [base];
  // A WebSocket handshake is a GET, but Chromium matches it against no method at all.
  // https://github.com/chromium/chromium/blob/22a2af917b63/extensions/browser/api/declarative_net_request/request_params.cc (RequestParams)
  const sockets: Selector[] =
    methods.includes('get') && types.includes('websocket') ? [{ ...base, types: ['websocket'] }] : [];
  return [{ ...base, methods, types: overHttp }, ...sockets];
}

function asSelectors(patterns: Pattern[]): Selector[] {
  return urlSelectors(patterns).map((url) => ({ excludedDomains: [], types: RESOURCE_TYPES, ...url }));
}

function combine(rule: PlacedRule, urls: UrlSelector[]): Selector[] {
  const selectors = baseSelectors(rule)
    .flatMap((base) => urls.map((url) => ({ ...base, ...url })))
    .filter((selector) => !isEmpty(selector));
  const further = furtherUrlsOf(rule);
  if (further.length === 0) return selectors;
  const inProfileScope = asSelectors(further);
  const both = unlessRefused(() => intersect(selectors, inProfileScope, { steps: MAX_JOINING_STEPS }));
  if (!both) throw new Refusal('noScope');
  return both;
}

/** The requests that a rule matches, leaving aside the exclusions that `exclusionSelectors` returns. */
export function selectorsOf(rule: PlacedRule): Selector[] {
  return combine(rule, urlSelectors(rule.urls));
}

/**
 * The selectors of one pattern of a redirect. Chromium replaces only what the regex matched, so it must match it all.
 * https://github.com/chromium/chromium/blob/0b20ccad48bc/extensions/browser/api/declarative_net_request/regex_rules_matcher.cc
 */
export function capturingSelectors(
  rule: PlacedRule,
  { tree, globs, domains }: TextPattern,
  captures: number,
): Selector[] {
  return combine(rule, [
    { domains, url: { filter: { regexFilter: toRe2(spanning(tree), captures) }, tree, globs, captures: true } },
  ]);
}

/** What a rule excludes beyond whole hosts. No browser rule can hold these; layers.ts enforces them. */
export function exclusionSelectors({ excludeUrls }: PlacedRule): Selector[] {
  const patterns = excludeUrls.filter((pattern) => !isPlainHost(pattern));
  return patterns.length > 0 ? asSelectors(patterns) : [];
}
