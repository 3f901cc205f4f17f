import { addTo } from '../../shared/collections.ts';
import type { PlacedRule, PreparedRule, RequestFacts } from '../model/prepared.ts';
import { hostMatches } from './hosts.ts';
import { domainsOf, matchPattern, type Pattern } from './patterns.ts';

export type Mismatch = 'tab' | 'expired' | 'types' | 'methods' | 'pageHosts' | 'urls' | 'excludeUrls';

export function isRedirect({ route }: PreparedRule): boolean {
  return route !== undefined && route.kind !== 'block';
}

/** The groups of the first URL pattern that matches. */
export function groupsFor(rule: PreparedRule, url: URL): string[] | undefined {
  const lowerHref = url.href.toLowerCase();
  for (const pattern of rule.urls) {
    const groups = matchPattern(pattern, url, lowerHref);
    if (groups) return groups;
  }
  return undefined;
}

/** The first condition of a rule that a request fails, or undefined when the rule matches. */
export function findMismatch(
  rule: PlacedRule,
  { url, method, type, page, tabId }: RequestFacts,
  lowerHref: string = url.href.toLowerCase(),
): Mismatch | undefined {
  const fits = (pattern: Pattern): boolean => matchPattern(pattern, url, lowerHref) !== undefined;
  if (rule.tabId !== undefined && rule.tabId !== tabId) return 'tab';
  if (rule.expiresAt !== undefined && rule.expiresAt <= Date.now()) return 'expired';
  if (rule.types.length > 0 && !rule.types.includes(type)) return 'types';
  // Neither browser follows a redirect of a WebSocket handshake.
  if (type === 'websocket' && isRedirect(rule)) return 'types';
  if (rule.methods.length > 0 && !rule.methods.includes(method)) return 'methods';
  if (rule.pageHosts.length > 0 && !(page && rule.pageHosts.some((host) => hostMatches(host, page)))) {
    return 'pageHosts';
  }
  if (rule.urls.length > 0 && !rule.urls.some(fits)) return 'urls';
  return rule.excludeUrls.some(fits) ? 'excludeUrls' : undefined;
}

export type Matcher = (request: RequestFacts) => PlacedRule[];

/** Finds the rules that match a request, in order, without looking at those confined to other domains. */
export function createMatcher(rules: PlacedRule[]): Matcher {
  let byDomain: Map<string, PlacedRule[]> | undefined;
  return (request) => {
    byDomain ??= indexByDomain(rules);
    const labels = request.url.hostname.replace(/\.$/, '').split('.');
    const candidates = new Set(byDomain.get(''));
    for (let start = 0; start < labels.length; start++) {
      for (const rule of byDomain.get(labels.slice(start).join('.')) ?? []) candidates.add(rule);
    }
    const lowerHref = request.url.href.toLowerCase();
    return [...candidates].filter((rule) => !findMismatch(rule, request, lowerHref)).sort((a, b) => a.order - b.order);
  };
}

function indexByDomain(rules: PlacedRule[]): Map<string, PlacedRule[]> {
  const index = new Map<string, PlacedRule[]>();
  for (const rule of rules) {
    for (const domain of domainsOf(rule.urls) ?? ['']) addTo(index, domain, rule);
  }
  return index;
}
