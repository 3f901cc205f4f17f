import fc from 'fast-check';
import { expect, test } from 'vitest';
import { joined } from '../../../e2e/harness/arbitraries.ts';
import { dryRun } from '../../engines/dry-run.ts';
import { matchPattern, parsePattern } from '../../rules/match/patterns.ts';
import { storeProfile } from '../../rules/model/stored.ts';
import { attempt, Refusal } from '../../shared/refusal.ts';
import { convertUrlFilter } from './url-filter.ts';

/** Chromium's reading, worked out from the URL's parts and not from its text. */
function chromiumMatches(filter, url) {
  const [, start, body, end] = /^(\|{0,2})(.*?)(\|?)$/.exec(filter);
  const signs = { '*': '.*', '^': '[^\\w.%-]', '.': '\\.' };
  const source = body.replace(/(\^(?=\**$))|[*^.]/g, (sign, last) => (last ? `(?:${signs[sign]}|$)` : signs[sign]));
  const regex = new RegExp((start && '^') + source + (end && '$'));
  if (start !== '||') return regex.test(url.href);
  const fromHost = url.host + url.href.slice(url.href.indexOf('/', 'http://'.length));
  const { hostname } = url;
  const opensLabel = (index) => index === 0 || hostname[body.startsWith('.') ? index : index - 1] === '.';
  return [...hostname].some((_, index) => opensLabel(index) && regex.test(fromHost.slice(index)));
}

const addresses = fc.sample(
  fc
    .tuple(
      fc.constantFrom('', '', '', 'a.b@', 'a.b:81@', 'a.a.b:x@'),
      fc.constantFrom('a.b', 'a.b', 'x.a.b', 'xa.b', 'a.bx', 'a.x.b', 'x.x'),
      fc.constantFrom('', '', ':81', ':181'),
      joined(['/', '/', 'x', '.b', '81', '?', 'a.b'], 0, 4),
    )
    .map(([user, host, port, path]) => new URL(`http://${user}${host}${port}/${path}`)),
  { seed: 1, numRuns: 400 },
);
const filters = fc
  .tuple(
    fc.constantFrom('||a.b', '||a.b', '||a.b^', '||a.b^*', '||a.', '||a', '|http://a', 'a.b', ''),
    joined(['*', '^', '/', 'x', '.b', '81', ':'], 1, 4),
    fc.constantFrom('', '', '|'),
  )
  .map((parts) => parts.join(''));

function matcherOf(filter) {
  const converted = attempt(() => convertUrlFilter(filter));
  const patterns = converted instanceof Refusal ? [] : converted.map(parsePattern);
  return (url) => patterns.some((pattern) => matchPattern(pattern, url, url.href));
}

test('no filter reaches a URL that it did not reach in Chromium, and without a user name it reaches the same', () => {
  let hits = 0;
  fc.assert(
    fc.property(filters, (filter) => {
      const matches = matcherOf(filter);
      const wrong = addresses.filter((url) => {
        const [ours, theirs] = [matches(url), chromiumMatches(filter, url)];
        hits += Number(ours);
        return url.username ? ours && !theirs : ours !== theirs;
      });
      expect(wrong.map(String)).toEqual([]);
    }),
    { seed: 1, numRuns: 1500 },
  );
  expect(hits).toBeGreaterThan(10_000);
});

const LONG = 'long-path/'.repeat(12);

test.each([
  `||a.test/${LONG}*`,
  `||a.test/${LONG}x^`,
  `||a.test/${LONG}*.js|`,
  `||a.test/${LONG}*^id=1^`,
  `||a.test^*${LONG}*`,
  `||a.test^*/${LONG}*`,
  `||a.test^*^${LONG}x^`,
  `||a.test^*404/${LONG}x|`,
  `||api-*.a.test/${LONG}*`,
  `||a*.b*.test^*/${LONG}x^`,
  `||.a.test/${LONG}*`,
  `*/${LONG}x^`,
  `|https://a.test/*^${LONG}|`,
  '*^a^b^c^d^e^f^g^h^i^j^',
])('Chromium gets the long filter %s back', (filter) => {
  const profile = storeProfile({ rules: [{ match: { urls: convertUrlFilter(filter) }, block: true }] });
  expect(dryRun('chromium', [profile]).browserRules.map(({ condition }) => condition.urlFilter)).toEqual([filter]);
});

test('whatever a long filter is, Chromium is given filters that reach just the same URLs', () => {
  const tail = `/${'x'.repeat(120)}`;
  const urls = addresses.flatMap(({ href }) =>
    [href + tail, href.replace(/\/$/, '') + tail].map((url) => new URL(url)),
  );
  let hits = 0;
  fc.assert(
    fc.property(filters, fc.constantFrom('', '^', '|'), (start, end) => {
      const filter = start.replace(/\|$/, '') + tail + end;
      const patterns = attempt(() => convertUrlFilter(filter));
      fc.pre(!(patterns instanceof Refusal));
      const profile = storeProfile({ rules: [{ match: { urls: patterns }, block: true }] });
      const given = dryRun('chromium', [profile]).browserRules.map(({ condition }) => condition.urlFilter);
      const reached = urls.filter((url) => given.some((one) => chromiumMatches(one, url))).map(String);
      hits += reached.length;
      expect(given).not.toEqual([]);
      expect(reached).toEqual(urls.filter((url) => chromiumMatches(filter, url)).map(String));
    }),
    { seed: 1, numRuns: 300 },
  );
  expect(hits).toBeGreaterThan(3000);
});

test('a character that browsers may percent-encode gets a long filter for each spelling', () => {
  const profile = storeProfile({ rules: [{ match: { urls: convertUrlFilter(`||a.test/${LONG}{`) }, block: true }] });
  expect(dryRun('chromium', [profile]).browserRules.map(({ condition }) => condition.urlFilter)).toEqual(
    expect.arrayContaining([`||a.test/${LONG}{*`, `||a.test/${LONG}%7b*`]),
  );
});

test.each([`/.*/${LONG}`, `/.*81.*${LONG}`])(
  'a regex that leaves %s out of the port is not given a filter that finds it there',
  (path) => {
    const regex = String.raw`^[a-z]+://(?:[^/]*[.@])?a\.test(?::\d+)?${path}`;
    const profile = storeProfile({ rules: [{ match: { urls: [{ regex }] }, block: true }] });
    expect(dryRun('chromium', [profile]).browserRules).toEqual([]);
  },
);

test('a large regex whose choices each fit keeps a rule for each host, and so can append', () => {
  const regex = `^https://(?:${[...'abcde'].map((name) => `${name.repeat(30)}\\.test`).join('|')})/`;
  const rule = { match: { urls: [{ regex }] }, request: [{ op: 'append', name: 'Accept', value: 'x' }] };
  const { browserRules } = dryRun('chromium', [storeProfile({ rules: [rule] })]);
  expect(browserRules.flatMap(({ condition }) => condition.requestDomains)).toEqual(
    [...'abcde'].map((name) => `${name.repeat(30)}.test`),
  );
});
