import fc from 'fast-check';
import { expect, test } from 'vitest';
import { joined } from '../../../e2e/harness/arbitraries.ts';
import { dryRun } from '../../engines/dry-run.ts';
import { explain, toRequestFacts } from '../../rules/match/explain.ts';
import { storeProfile } from '../../rules/model/stored.ts';
import { readRules } from '../read-rules.ts';

const modHeader = (name, value, filters) =>
  readRules(
    JSON.stringify({
      version: 2,
      title: 'P',
      urlReplacements: [{ enabled: true, name, value }],
      urlFilters: filters.map((urlRegex) => ({ enabled: true, urlRegex })),
    }),
  );

const FINDS = [
  ['prod', 'dev'],
  ['v1|v2', 'v3'],
  ['/v\\d+/', '/beta/'],
  ['v\\d+', 'beta'],
  ['\\bprod\\b', 'dev'],
  ['(\\w+)\\.prod', '$1.dev'],
  ['(prod|staging)\\.example', 'dev-$1.test'],
  ['.*cdn.*app.*', 'http://localhost/local'],
  ['https?://([^/]+)\\.example\\.com/(.*)', 'http://localhost/$1/$2'],
  ['^https://(.*?)\\.example\\.com', 'http://$1.localhost'],
  ['/cdn/(.*)\\.js', '/src/$1.ts'],
  ['app\\..*\\.js', 'main.ts'],
  ['/api/([^/]+)', '/mock/$1.json'],
  ['\\.(js|css)$', '.$1.map'],
  ['(\\.min)?\\.js', '.ts'],
  ['/cdn/?', '/local'],
  ['\\.(?:json|js)', '.ts'],
  ['\\.js(\\?.*)?', '.ts'],
  ['app(\\.min)?', 'main'],
  ['\\.(json|js)', '-$1'],
  ['/([^/]+)\\.js', '/$1.ts'],
  ['(.*)\\.(json|js)', '$1-$2'],
  ['v(\\d{1,2})', 'rev-$1'],
  ['(www\\.)?(example)\\.com', '$1$2.test'],
  ['prod(?=\\.)', 'dev'],
];
const FILTERS = [
  ['.*://api\\.example\\.com/.*'],
  ['example.com'],
  ['api.prod.example.com'],
  ['^https?://[^/]*\\.example\\.com/'],
  ['https?://(www\\.)?example\\.com'],
  ['^https://([^/]+\\.)*example\\.com/'],
  ['.*/api/.*'],
  ['\\.js$'],
  ['.*cdn.*app.*'],
  ['\\bcdn\\b'],
  ['\\.js(?=\\?|$)'],
  ['https://api\\.example\\.com/.*', 'https://www\\.example\\.com/.*', '/cdn/'],
];
const urls = fc.sample(
  fc
    .tuple(
      fc.constantFrom('http://', 'https://'),
      fc.constantFrom('api.', 'www.', 'api.prod.', 'v1.staging.', 'cdn.app.', ''),
      fc.constantFrom('example.com/', 'example.com/', 'other.test/'),
      joined(
        'api/ cdn/ cdn/app.js v1 v22/ / a.prod prod app. .min .js .css ?to=https://api.example.com/'.split(' '),
        0,
        6,
      ),
    )
    .map((parts) => new URL(parts.join('')).href),
  { seed: 1, numRuns: 200 },
);

test.each(FINDS)('Chromium replaces %s with %s under common filters, as ModHeader does', (find, value) => {
  let redirected = 0;
  for (const filters of FILTERS) {
    const { profiles, skipped } = modHeader(find, value, filters);
    const { rules, verdicts } = dryRun('chromium', profiles.map(storeProfile));
    const faults = [...verdicts.values()].filter(({ state }) => state !== 'active');
    expect
      .soft([...faults, ...skipped.filter(({ reason }) => reason.key !== 'skipNeverMatches')], filters.join())
      .toEqual([]);
    if (faults.length) continue;
    for (const url of urls) {
      const passes = filters.some((filter) => new RegExp(filter).test(url)) && !url.includes(value);
      const { redirect } = explain(rules, toRequestFacts({ url }), [], verdicts);
      const expected = passes ? new URL(url.replace(new RegExp(find), value)).href : url;
      expect(redirect ?? url, `${url} under ${filters}`).toBe(expected);
      if (redirect) redirected++;
    }
  }
  expect(redirected).toBeGreaterThan(20);
});

test.each([
  ['prod', 'example\\.com(/\\w+)*\\.js', ['/prod/a.js', '/x/a_prod.js', '/a.js?prod'], ['/a-b/prod.js']],
  ['(?:ab?)+/', 'b/x', ['/aab/x', '/b/x/aba/'], ['/ab/y']],
  ['(?<!x)prod', 'example', ['/xprod/prod'], ['/xprod']],
  ['(?<=/api/version/)prod', 'example\\.com', ['/prod/api/version/prod'], ['/api/prod']],
  ['prod', '(?<!\\.min)\\.js', ['/prod/a.js', '/a.min.js?prod.js'], ['/prod/a.min.js']],
  ['(?<!/beta/)prod', '\\.js$', ['/beta/prod/prod.js', '/eta/prod.js'], ['/beta/prod.js', '/prod']],
  ['(?<!/qa/)prod', '^https:', ['/qa/prod/prod', '/a/prod'], ['/qa/prod']],
  ['prod(?!uct)', '\\.js$', ['/product/prod.js'], ['/product.js']],
  ['prod', '/a\\b.*\\Bb', ['/a/prod/xb', '/prod/a-xb'], ['/ax/prod/xb', '/a/prod/b']],
  ['prod', '/(a|b|c)(d|e|f)(g|h|i)(j|k)/', ['/adgj/prod', '/prod/cfik/'], ['/adg/prod']],
])('Chromium replaces %s under %s', (find, filter, hits, misses) => {
  const { profiles, changed } = modHeader(find, 'dev', [filter]);
  const { rules, verdicts } = dryRun('chromium', profiles.map(storeProfile));
  const [changing, others] = [hits, misses].map((paths) => paths.map((path) => `https://example.com${path}`));
  const targets = [...changing, ...others].flatMap(
    (url) => explain(rules, toRequestFacts({ url }), [], verdicts).redirect ?? [],
  );
  expect(changed.filter(({ reason }) => reason.key !== 'changeCase')).toEqual([]);
  expect(targets).toEqual(changing.map((url) => url.replace(new RegExp(find), 'dev')));
});

test.each([
  ['v\\d+', 'x'.repeat(110)],
  ['a.{20}b', 'c.{20}d'],
  ['(?:a?){2800}b', 'c'],
])('%s under %s is left to Firefox, with the reason', (find, filter) => {
  const { profiles, changed } = modHeader(find, 'dev', [filter]);
  expect(changed.map(({ reason }) => reason.key)).toEqual(['noLargeRegex']);
  expect([...dryRun('firefox', profiles.map(storeProfile)).verdicts.values()]).toMatchObject([{ state: 'active' }]);
});

test('a broken filter is named as such, even where brackets around it would complete it', () => {
  const { skipped, changed } = modHeader('prod', 'dev', ['a)(b']);
  expect([...changed, ...skipped].map(({ reason }) => reason.key)).toEqual(['regexSyntax']);
});

test('a replacement that implies its filter is one plain pattern', () => {
  const [{ rules }] = modHeader('https://api\\.example\\.com/v1', 'http://b.test', [
    '.*://api\\.example\\.com/.*',
  ]).profiles;
  expect(rules.map(({ match }) => match.urls)).toEqual([[{ regex: '^(.*?)https://api\\.example\\.com/v1(.*)$' }]]);
});

test('an optional ending is taken where it follows, also out of the filter’s own text', () => {
  const { profiles } = modHeader('/old/?', '/new', ['/api/']);
  const { rules, verdicts } = dryRun('chromium', profiles.map(storeProfile));
  const paths = ['/old/api/', '/old/x/old/api/', '/oldx/api/', '/api/old', '/api/old/old/'];
  const targetOf = (path) => explain(rules, toRequestFacts({ url: `https://a.test${path}` }), [], verdicts).redirect;
  expect(paths.map(targetOf)).toEqual(paths.map((path) => `https://a.test${path.replace(/\/old\/?/, '/new')}`));
  expect(targetOf('/old/')).toBeFalsy();
});
