import { valuesOf } from '../../rules/apply-edits.ts';
import { unique } from '../../rules/collections.ts';
import { parseWebUrl } from '../../rules/hosts.ts';
import type { PlacedRule } from '../../rules/model.ts';
import { HTTP_TOKEN } from '../../rules/prepare-edit.ts';
import { escapeRegex } from '../../rules/regex/escape.ts';
import { RESOURCE_TYPES } from '../../rules/resource-types.ts';
import type { HeaderEdit, Match } from '../../rules/schema.ts';
import { switchRule } from '../../rules/switches.ts';
import { PAGE_METHODS } from '../../rules/vocabulary.ts';
import type { CorsAccess, CorsExchange } from '../engine.ts';
import type { Condition } from './scope.ts';

// With credentials, `*` allows nothing, and a browser rule cannot echo the request. So the rules list the usual
// names, and the tab's traffic teaches them the rest.
const REQUEST_HEADERS =
  `accept accept-language authorization baggage cache-control content-language content-type if-match
  if-modified-since if-none-match pragma range sentry-trace traceparent x-api-key x-csrf-token x-request-id
  x-requested-with x-xsrf-token`.split(/\s+/);
const RESPONSE_HEADERS = `cache-control connection content-disposition content-encoding content-language content-length
  content-range content-type date etag expires keep-alive last-modified link location pragma retry-after server
  transfer-encoding vary www-authenticate x-request-id x-total-count`.split(/\s+/);
const MAX_LEARNED = 300;
const TYPES = RESOURCE_TYPES.filter((type) => !/frame|websocket/.test(type));

export interface SwitchRule {
  rule: PlacedRule;
  extra?: Condition;
}

/** The origins that redirect rules send cross-origin requests to. Those requests carry `Origin: null`. */
function redirectTargets(rules: PlacedRule[], { origin }: CorsAccess): string[] {
  const own = new URL(origin);
  return rules.flatMap(({ route, urls }) => {
    if (!route || 'block' in route) return [];
    const fromOwnOrigin = urls.every((pattern) =>
      'host' in pattern
        ? pattern.host.name === own.hostname && (pattern.host.port ?? own.port) === own.port
        : !pattern.domains || pattern.globs?.every((glob) => glob.startsWith(`${origin}/`)),
    );
    const target = 'origin' in route ? route.origin : parseWebUrl(route.url);
    return target && !fromOwnOrigin ? [target.origin] : [];
  });
}

export function corsRules(tabId: number, access: CorsAccess, rules: PlacedRule[]): SwitchRule[] {
  const { origin } = access;
  const { hostname } = new URL(origin);
  const neighbours = unique(access.neighbours.map((neighbour) => new URL(neighbour).hostname));
  const subdomains = neighbours.filter((name) => name !== hostname);
  // Chromium tells initiators apart by host alone. While another port of this host is in the tab, answers that the
  // server gave to some origin must stand, or that port would lose them.
  const sharesHost = neighbours.includes(hostname);
  const extra: Condition = {
    initiatorDomains: [hostname],
    ...(subdomains.length > 0 && { excludedInitiatorDomains: subdomains }),
    ...(sharesHost && { excludedResponseHeaders: [{ header: 'access-control-allow-origin' }] }),
  };
  const rule = (match: Match, response: HeaderEdit[]): PlacedRule =>
    switchRule('cors', tabId, { match: { types: TYPES, ...match }, response });
  const list = (name: string, names: string[]): HeaderEdit => ({ op: 'append', name, value: names.join(', ') });

  const nullTargets = unique([...redirectTargets(rules, access), ...Object.keys(access.redirected)]).filter(
    (target) => !sharesHost && target !== origin && access.redirected[target] !== false,
  );
  const nullUrls = nullTargets.map((target) => ({ regex: `^${escapeRegex(target)}/` }));
  const main = rule({ excludeUrls: [{ wildcard: `${origin}/*` }] }, [
    { name: 'Access-Control-Allow-Origin', value: origin },
    { name: 'Access-Control-Allow-Credentials', value: 'true' },
    list('Access-Control-Expose-Headers', ['*', ...RESPONSE_HEADERS, ...access.responseHeaders]),
  ]);
  const preflight = rule({ methods: ['OPTIONS'] }, [
    list('Access-Control-Allow-Methods', [...PAGE_METHODS, ...access.methods]),
    list('Access-Control-Allow-Headers', ['*', ...REQUEST_HEADERS, ...access.requestHeaders]),
    // The preflight cache is shared by all tabs, and would outlive the switch.
    { name: 'Access-Control-Max-Age', value: '0' },
  ]);
  const afterRedirect = rule({ urls: nullUrls }, [{ name: 'Access-Control-Allow-Origin', value: 'null' }]);
  return [
    { rule: { ...main, order: main.order - 1 }, extra },
    { rule: preflight, extra },
    ...(nullUrls.length > 0 ? [{ rule: afterRedirect, extra }] : []),
  ];
}

export function reviseCors(access: CorsAccess, { url, request, response }: CorsExchange): CorsAccess | undefined {
  const [origin] = valuesOf(request, 'origin');
  if ((origin !== access.origin && origin !== 'null') || url.origin === access.origin) return undefined;
  const learn = (learned: string[], usual: string[], seen: string[]): string[] =>
    unique([...learned, ...seen.filter((name) => HTTP_TOKEN.test(name) && !usual.includes(name))]).slice(-MAX_LEARNED);
  const asked = (key: string): string[] => valuesOf(request, key).flatMap((value) => value.split(/\s*,\s*/));
  const readable = response
    .map(({ name }) => name.toLowerCase())
    .filter((key) => !/^(?:set-cookie|access-control-)/.test(key));
  const revised: CorsAccess = {
    ...access,
    methods: learn(access.methods, PAGE_METHODS, asked('access-control-request-method')),
    requestHeaders: learn(access.requestHeaders, REQUEST_HEADERS, asked('access-control-request-headers')),
    responseHeaders: learn(access.responseHeaders, RESPONSE_HEADERS, readable),
    redirected: Object.fromEntries(
      Object.entries({ ...access.redirected, [url.origin]: origin === 'null' }).slice(-MAX_LEARNED),
    ),
  };
  return JSON.stringify(revised) === JSON.stringify(access) ? undefined : revised;
}
