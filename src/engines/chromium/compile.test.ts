import fc from 'fast-check';
import { expect, test } from 'vitest';
import { arbitrariesFor, REQUEST_NAMES, RESPONSE_NAMES, valueAfter } from '../../../e2e/harness/arbitraries.ts';
import { explain, toRequestFacts } from '../../rules/explain.ts';
import { placeRules } from '../../rules/placement.ts';
import { storeProfile, storeRule } from '../../rules/stored.ts';
import { newStamp } from '../../rules/template.ts';
import { compile, toBrowserRule } from './compile.ts';

// A model of declarativeNetRequest lets thousands of rule sets be tried. The differential browser test checks the same
// property against Chromium itself.

function filterRegex(filter) {
  const body = filter
    .replace(/^\|+|\|$/g, '')
    .replace(/[.+?^$()[\]{}|\\]/g, '\\$&')
    .replaceAll('*', '.*');
  const start = filter.startsWith('||') ? '^\\w+://([^/]*\\.)?' : filter.startsWith('|') ? '^' : '';
  return start + body + (filter.endsWith('|') ? '$' : '');
}

function holds(condition, { url, method, type, page, tabId }) {
  const within = (domains, { hostname }) => domains.some((domain) => `.${hostname}`.endsWith(`.${domain}`));
  const {
    urlFilter,
    regexFilter,
    requestDomains,
    excludedRequestDomains = [],
    topDomains,
    requestMethods,
    tabIds,
  } = condition;
  return (
    new RegExp(regexFilter ?? filterRegex(urlFilter ?? ''), 'i').test(url.href) &&
    (!requestDomains || within(requestDomains, url)) &&
    !within(excludedRequestDomains, url) &&
    (!topDomains || within(topDomains, page)) &&
    (!requestMethods || requestMethods.includes(method.toLowerCase())) &&
    (!tabIds || tabIds.includes(tabId)) &&
    condition.resourceTypes.includes(type)
  );
}

function simulate(drafts, request) {
  const distinct = [...new Set(drafts.map((draft) => JSON.stringify(toBrowserRule(draft))))].map((json) =>
    JSON.parse(json),
  );
  const matching = distinct
    .filter(({ condition }) => holds(condition, request))
    .sort((a, b) => (b.priority % 2 ** 24) - (a.priority % 2 ** 24));
  const allowed = matching.findIndex(({ action }) => action.type === 'allow');
  const actions = matching.slice(0, allowed < 0 ? undefined : allowed).map(({ action }) => action);
  const editsOf = (key) => {
    const first = new Map();
    return actions
      .flatMap((action) => action[key] ?? [])
      .flatMap(({ header, operation: op, value }) => {
        const earlier = first.get(header.toLowerCase());
        if (!earlier) first.set(header.toLowerCase(), op);
        return !earlier || (op === 'append' && earlier !== 'remove') ? { op, name: header, value } : [];
      });
  };
  return {
    route: actions.find(({ type }) => type !== 'modifyHeaders')?.type,
    request: editsOf('requestHeaders'),
    response: editsOf('responseHeaders'),
  };
}

function compileRules(profiles, tabRules = []) {
  const { rules } = placeRules(
    profiles.map(storeProfile),
    [{ tabId: 1, listening: true, rules: tabRules.map(storeRule) }],
    false,
  );
  return compile({ rules, tabs: [] }, newStamp);
}

const made = arbitrariesFor([
  (host) => `http://${host}:8001`,
  (host) => `http://${host}`,
  (host) => `https://${host}:8002`,
]);
const outcome = ({ request, response }) => [
  ...REQUEST_NAMES.map((name) => valueAfter('page', request, name)),
  ...RESPONSE_NAMES.map((name) => valueAfter('server', response, name)),
];

test('the browser rules do what explain says, in the tab, in another, and once session rules are gone', () => {
  fc.assert(
    fc.property(
      made.profiles,
      made.tabRules,
      made.origin,
      fc.array(made.request, { minLength: 20, maxLength: 20 }),
      (profiles, tabRules, pageUrl, requests) => {
        const { rules, drafts } = compileRules(profiles, tabRules);
        for (const [index, { url, method, type }] of requests.entries()) {
          const facts = toRequestFacts({ url, method, resourceType: type, pageUrl, tabId: index % 3 ? 1 : 2 });
          const expected = explain(rules, facts, [], new Map());
          const actual = simulate(index % 6 ? drafts : drafts.filter(({ session }) => !session), facts);
          expect(actual.route === 'block').toBe(expected.block);
          if (expected.redirect) expect(actual.route).toBe('redirect');
          else if (!expected.block) expect(outcome(actual)).toEqual(outcome(expected));
        }
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});

const states = ({ verdicts }) => [...new Set([...verdicts.values()].map(({ state }) => state))];
const setting = (match, name = 'X-S') => ({ match, request: [{ name, value: '1' }] });

test('one list of URL exclusions is exact beside any number of rules, wherever it stands', () => {
  const literal = made.pattern.filter(({ regex }) => !regex);
  fc.assert(
    fc.property(
      fc.array(literal, { minLength: 1, maxLength: 3 }),
      fc.array(fc.array(literal, { maxLength: 2 }), { maxLength: 8 }),
      fc.nat(8),
      (excludeUrls, others, index) => {
        const rules = others.map((urls) => setting({ urls })).toSpliced(index, 0, setting({ excludeUrls }));
        expect(states(compileRules([{ rules }]))).toEqual(['active']);
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});

test.each([
  [{ regex: '^https?://([a-z]+\\.)*example\\.com/' }, { contains: '/health' }],
  [{ regex: '\\bapi\\b' }, { host: 'localhost:3000' }],
  [{ wildcard: 'https://example.com/api/*' }, { regex: '/(v\\d/)+internal' }],
])('a rule on %j can stand beneath one that excludes %j', (pattern, exclusion) => {
  const rules = [setting({ urls: [pattern] }), setting({ excludeUrls: [exclusion] })];
  expect(states(compileRules([{ rules }]))).toEqual(['active']);
});

test('a thousand rules with their own exclusions fit when their hosts differ, beneath a rule for all hosts', () => {
  const own = Array.from({ length: 1000 }, (_, n) =>
    setting({ urls: [{ host: `h${n}.test` }], excludeUrls: [{ contains: `/skip${n}` }] }),
  );
  expect(states(compileRules([{ rules: [setting({}), ...own] }]))).toEqual(['active']);
});

test('an exclusion that cannot be exact makes its own rule unsupported, and no other', () => {
  const rules = [
    setting({ urls: [{ regex: '(ab)+c' }] }),
    setting({ excludeUrls: [{ regex: '(xy)+z' }] }),
    setting({ excludeUrls: [{ host: 'a.test' }] }),
  ];
  const compiled = compileRules([{ rules }]);
  expect(compiled.rules.map(({ order }) => order)).toEqual([0, 2]);
  expect([...compiled.verdicts.values()].at(-1)).toMatchObject({
    state: 'unsupported',
    messages: [{ key: 'noExclusion' }],
  });
});

test('many lists that all overlap are refused one by one, without stalling', () => {
  const rules = Array.from({ length: 300 }, (_, n) =>
    setting({ excludeUrls: [{ contains: `/skip-${n}/` }] }, `X-${n}`),
  );
  expect(states(compileRules([{ rules }]))).toEqual(['active', 'unsupported']);
});

test.each([
  ['a very long exclusion', [{ regex: '(ab)+c' }], [{ contains: '中'.repeat(2000) }]],
  [
    'many regexes and many lists',
    Array.from({ length: 300 }, (_, n) => ({ regex: `(.*a)+.*b.*c${n}\\b` })),
    Array.from({ length: 50 }, (_, n) => ({ contains: `/health/check${n}` })),
  ],
])('with %s, intersecting regexes gives up, and the rules beneath stay', (_name, patterns, exclusions) => {
  const rules = [
    ...patterns.map((pattern) => setting({ urls: [pattern] })),
    ...exclusions.map((pattern) => setting({ excludeUrls: [pattern] })),
  ];
  expect(compileRules([{ rules }]).rules).toHaveLength(patterns.length);
});
