import fc from 'fast-check';
import { expect, test } from 'vitest';
import { joined } from '../../../../e2e/harness/arbitraries.ts';
import { matchPattern, parsePattern } from '../../../rules/match/patterns.ts';
import { substituteGroups } from '../../../rules/route/routes.ts';
import { attempt, Refusal } from '../../../shared/refusal.ts';
import { replaceInUrl } from '../redirects.ts';
import { fitsChromium } from '../regex-source.ts';
import { plainPatterns, withoutLookarounds } from './rewrite.ts';

// JavaScript's own regexes say what is right.

const words = (text) => text.trim().split(/\s+/);
const ATOMS = words(String.raw`a b / . [ab] a+ b* [ab]+ [^/]+ [^/]* a+? b? b?? a{1,2} [ab]{0,2}? .* .*? .+ (?:a|b/)
  (?:ab|a) (?:a|ab) (?:ab)+ (?:a+/)* (?:ab?)+ \b \B`);
const LOOKAROUNDS = words(String.raw`(?=a) (?!b/) (?<=b) (?<!a) (?!.*ab) (?=.*b$) (?<=a/*) (?<!\bb) (?=b|$) (?<=^.{10})
  (?=(?!a).b) (?<=a(?=b)) (?<!a/|b) (?<=ab|/) (?<!.........[ab]/)`);
const URLS = fc
  .sample(fc.string({ unit: fc.constantFrom(...'aabb/c'), maxLength: 12, size: 'max' }), { seed: 1, numRuns: 200 })
  .map((path) => `http://x/${path}`);

function targetOf(redirects, url) {
  const [regex, target] = redirects.find(([one]) => url.match(one)) ?? [];
  return regex && substituteGroups(target, (group) => url.match(regex)[group] ?? '');
}

test('any regex with lookarounds becomes regexes that Chromium takes, with the same matches and groups', () => {
  const part = joined([...ATOMS, ...LOOKAROUNDS, '(?:a(?!b))+', '(?:a*b?)*'], 0, 2);
  const regexes = fc
    .tuple(
      fc.constantFrom('', '', '^.*'),
      part,
      part,
      fc.constantFrom(...LOOKAROUNDS),
      part,
      fc.constantFrom('', '', '$'),
    )
    .map(([start, first, second, look, last, end]) => `${start}(${first})${second}${look}(${last})${end}`);
  let rewritten = 0;
  fc.assert(
    fc.property(regexes, fc.constantFrom('-', '<$1>', '<$2,$1>'), (regex, target) => {
      const plain = attempt(() => withoutLookarounds([regex, target]));
      if (plain instanceof Refusal) return plain.text.key === 'noLargeRegex';
      expect(plain.filter(([one]) => !fitsChromium(one, 9))).toEqual([]);
      // With a repeat that can match nothing, RE2 and JavaScript prefer different matches.
      const seen = (result) => (regex.includes('b?)*') ? Boolean(result) : result);
      expect(URLS.filter((url) => seen(targetOf(plain, url)) !== seen(targetOf([[regex, target]], url)))).toEqual([]);
      rewritten++;
    }),
    { seed: 1, numRuns: 400 },
  );
  expect(rewritten).toBeGreaterThan(370);
});

test('any replacement under any filters does what JavaScript’s test and replace do', () => {
  const part = fc.oneof(joined([...'ab/'], 1, 2), joined(ATOMS, 1, 2));
  const wrapped = fc.oneof(
    part,
    part,
    ...['(#)', '((#)/)', '(#/)?', '(?:(#)|(b))'].map((shape) => part.map((text) => shape.replace('#', text))),
    joined([...'ab/'], 1, 2).map((text) => `(${text})+`),
  );
  const finds = fc
    .tuple(
      fc.constantFrom('', '', '', '^http://x/', '(?<=a/)'),
      fc.array(wrapped, { minLength: 1, maxLength: 2 }),
      fc.constantFrom('', '', '', ...words('$ |b/ /? (?:ab)? (?:ab|a) (a|ab|/.) (?:/b+)? (?:a.*)? (?!ab) (?=b|$)')),
    )
    .map((parts) => parts.flat().join(''));
  const filter = fc
    .tuple(
      fc.constantFrom('', '', '', '^http://x/', '\\b', '(?<=b)'),
      joined(words(String.raw`a b / . .* [ab] b? [ab]* a+ (a/)* (.+\.)*`), 1, 3),
      fc.constantFrom('', '', '', '$', '$', '\\b'),
    )
    .map((parts) => parts.join(''));
  let placed = 0;
  fc.assert(
    fc.property(
      finds,
      fc.array(filter, { minLength: 1, maxLength: 2 }),
      fc.constantFrom('<>', '<$1>', '<$2,$1>', '<$&$3>'),
      (find, filters, value) => {
        const rules = attempt(() => replaceInUrl(find, value, [filters.map((regex) => ({ regex }))], () => undefined));
        if (rules instanceof Refusal && rules.text.key === 'skipGroups') return;
        const redirects = (rules instanceof Refusal ? [] : rules.toReversed()).flatMap(({ urls, redirect }) =>
          urls.map(({ regex }) => [regex, redirect.url]),
        );
        const expected = (url) => (url.match(filters.join('|')) ? url.replace(new RegExp(find), value) : url);
        expect(URLS.filter((url) => (targetOf(redirects, url) ?? url) !== expected(url))).toEqual([]);
        if (redirects.length > 0 && redirects.every(([regex]) => fitsChromium(regex, 9))) placed++;
      },
    ),
    { seed: 1, numRuns: 200 },
  );
  expect(placed).toBeGreaterThan(170);
});

test.each([
  [String.raw`\.ts(?=\?|$)`, String.raw`\.ts(?:\?.*)?$`],
  ['.*?(?=a)', 'a'],
  ['^(?=.*foo)(?=.*bar)', '(?:foo.*bar|bar.*foo)'],
])('%s is written as a person would write it', (regex, plain) => {
  expect(plainPatterns(regex)).toEqual([{ regex: plain }]);
});

test.each([
  [String.raw`a(?!\S)`, 'http://x/a', 'http://x/a%20'],
  [String.raw`a(?=\S)\Wb`, 'http://x/a-b', 'http://x/a%22b'],
])('%s does not come to match an encoded character', (regex, hit, miss) => {
  const patterns = plainPatterns(regex).map(parsePattern);
  const matches = (url) => patterns.some((pattern) => matchPattern(pattern, new URL(url), url));
  expect([hit, miss].filter(matches)).toEqual([hit]);
});

test('a group inside a lookaround is refused', () => {
  expect(attempt(() => withoutLookarounds(['a(?=(b))', 'http://x/$1'])).text.key).toBe('skipGroups');
});
