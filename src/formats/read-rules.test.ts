import fc from 'fast-check';
import { expect, test } from 'vitest';
import { arbitrariesFor } from '../../e2e/harness/arbitraries.ts';
import { countRules } from '../rules/model/limits.ts';
import { storeProfile, toRuleFile } from '../rules/model/stored.ts';
import { attempt, Refusal } from '../shared/refusal.ts';
import { decodeFile } from './decode.ts';
import { parseLenientJson } from './lenient-json.ts';
import { mergeProfiles } from './merge.ts';
import { readRules } from './read-rules.ts';

const PROFILES = [{ name: 'Café 测试', rules: [{ request: [{ name: 'X-T', value: 'https://a.test/*x*/ // y,]' }] }] }];
const CLEAN = JSON.stringify({ format: 'headertap', version: 1, profiles: PROFILES }, null, 2);
const refusalOf = (work) => attempt(work).text;
const anyText = fc.string({ unit: 'binary', maxLength: 8 });

test.each(
  Object.entries({
    'a byte-order mark': Buffer.from(`\ufeff${CLEAN}`),
    'UTF-16 LE': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
    'UTF-16 BE': Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16(),
    'UTF-16 without a mark': Buffer.from(CLEAN, 'utf16le'),
    CRLF: Buffer.from(CLEAN.replaceAll('\n', '\r\n')),
    'comments and trailing commas': Buffer.from(`// mine\r${CLEAN.replace(/(\n\s*[\]}])/g, ', /* "x" */$1')}`),
    'non-breaking spaces': Buffer.from(CLEAN.replaceAll('  ', '\u00a0\u00a0')),
    'a fence among prose': Buffer.from(`Try this:\n\n\`\`\`json\n${CLEAN}\n\`\`\`\nGood luck`),
  }),
)('a file with %s reads like a clean one', (_name, bytes) => {
  expect(readRules(decodeFile(bytes)).profiles).toEqual(PROFILES);
});

test.each([
  ['', { key: 'fileEmpty' }],
  ['{\n"a": 1\n"b": 2}', { key: 'jsonUnexpected', args: [3, ', }', '"b": 2}'] }],
  ['```\n{\n“a”: 1}\n```', { key: 'jsonUnexpected', args: [3, '"…"', '“a”: 1}'] }],
  ['{\r\n"regex": "\\d"}', { key: 'jsonEscape', args: [2, '\\d'] }],
  ['{"match": {},\n"match": {}}', { key: 'jsonDuplicate', args: [2, 'match'] }],
  ['[1,\n', { key: 'jsonEnd' }],
  [`${'['.repeat(33)}${']'.repeat(33)}`, { key: 'limitNesting' }],
  [`${'['.repeat(32)}${']'.repeat(32)}`, { key: 'fileUnknown' }],
  ['https://modheader.com/profile/abc', { key: 'fileLink' }],
  [CLEAN.replace('"version": 1', '"version": 2'), { key: 'fileNewer' }],
  [
    CLEAN.replace('"request"', '"Match": {}, "request"'),
    { key: 'shapeUnknownKey', args: ['profiles[0].rules[0].Match'] },
  ],
  [
    CLEAN.replace('"request"', '"match": {"url": []}, "request"'),
    { key: 'shapeUnknownKey', args: ['profiles[0].rules[0].match.url'] },
  ],
  [CLEAN.replace('"request"', '"match": null, "request"'), { key: 'shapeWrong' }],
])('%j is refused with its cause', (text, expected) => {
  expect(refusalOf(() => readRules(text))).toMatchObject(expected);
});

test('a code page is not guessed', () => {
  expect(refusalOf(() => decodeFile(Buffer.from(CLEAN, 'latin1')))).toEqual({ key: 'fileEncoding', args: [6] });
});

test('the lenient parser reads all JSON as the platform does, and damaged JSON never crashes it', () => {
  fc.assert(
    fc.property(
      fc.json({ maxDepth: 4, stringUnit: 'binary' }),
      fc.nat(),
      fc.string({ unit: fc.constantFrom(...'{}[]",:\\/*\n`e-0u'), maxLength: 3 }),
      (json, at, noise) => {
        expect(parseLenientJson(json)).toEqual(JSON.parse(json));
        const damaged = json.slice(0, at % json.length) + noise + json.slice((at % json.length) + 1);
        const result = attempt(() => parseLenientJson(damaged));
        if (result instanceof Refusal) expect(result.text.key).toMatch(/^(json|fileEmpty)/);
      },
    ),
    { seed: 1, numRuns: 10_000 },
  );
});

test('export then import is lossless, and merging the export adds nothing', () => {
  const { profiles } = arbitrariesFor([(host) => `http://${host}`]);
  const extras = fc.record(
    {
      name: anyText,
      note: anyText,
      expiresAt: anyText,
      response: fc.array(
        fc.record({ name: anyText, part: anyText, value: anyText, template: fc.boolean(), enabled: fc.boolean() }),
        { maxLength: 2 },
      ),
    },
    { requiredKeys: [] },
  );
  fc.assert(
    fc.property(profiles, extras, anyText, (plain, extra, name) => {
      const original = plain.map((profile) => ({
        ...profile,
        name,
        rules: [...profile.rules, { ...profile.rules[0], ...extra }],
      }));
      const stored = original.map(storeProfile);
      const read = readRules(decodeFile(Buffer.from(JSON.stringify(toRuleFile(stored)))));
      expect(read.profiles).toEqual(original);
      expect(countRules(mergeProfiles(stored, read.profiles))).toBe(countRules(stored));
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('rules from a profile that is off stay off when merged into one that is on', () => {
  const [{ rules }] = mergeProfiles(
    [storeProfile({ name: 'P' })],
    [{ name: 'P', enabled: false, rules: [{ block: true }] }],
  );
  expect(rules).toMatchObject([{ block: true, enabled: false }]);
});
