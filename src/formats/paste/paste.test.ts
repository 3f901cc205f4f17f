import fc from 'fast-check';
import { expect, test } from 'vitest';
import { attempt, Refusal } from '../../shared/refusal.ts';
import { toCurl } from '../log/curl.ts';
import { readPaste } from './paste.ts';

const parsePaste = (text) => readPaste(text).edits;
const lines = (text) => parsePaste(text).map(({ op, name, value = '' }) => `${op} ${name}=${value}`);

test.each([
  ['GET / HTTP/1.1\r\n:path: /\r\nA: 1\r\n\r\na: x: y', ['set A=1']],
  ['A: 1\r\n\r\na: x: y', ['set A=1', 'append a=x: y']],
  [
    `$ curl -sSH'A: 1' --header="B: \\"2\\"" -H $'C: \\u00e9\\'\\xe4\\xb8\\xad' -H 'D;' -H 'E:'`,
    ['set A=1', 'set B="2"', "set C=é'中", 'set D=', 'remove E='],
  ],
  [
    "curl x -u me:pw -b 'a=1' -b jar.txt -b b=2 -A UA --data-raw '-H no: no'",
    ['set Authorization=Basic bWU6cHc=', 'set Cookie=a=1; b=2', 'set User-Agent=UA'],
  ],
  ['curl ^"http://a/^" ^\r\n  -H ^"A: ^\\^"1^\\^"^"', ['set A="1"']],
])('%j', (text, expected) => {
  expect(lines(text)).toEqual(expected);
});

test.each([
  ["curl -H 'A: 1", 'pasteQuote'],
  ['A: 1\njust words', 'pasteLine'],
  ['curl example.com', 'pasteEmpty'],
])('%j is refused', (text, reason) => {
  expect(() => parsePaste(text)).toThrow(reason);
});

test.each([
  ['-u a:b --digest', 'pasteScheme'],
  ['--ntlm --user=a:b', 'pasteScheme'],
  ['--negotiate -u :', 'pasteScheme'],
  ['--anyauth -ua:b', 'pasteScheme'],
  ['--aws-sigv4 aws:amz:eu:s3 -u key:secret', 'pasteScheme'],
  ['-u a', 'pastePrompt'],
])('curl %s gives no Authorization, and a note', (options, key) => {
  expect(readPaste(`curl ${options} -H 'A: 1' x`)).toMatchObject({
    edits: [{ name: 'A' }],
    leftOut: [{ name: 'Authorization', reason: { key } }],
  });
});

test('an Authorization that is given outright takes the place of -u', () => {
  expect(lines(`curl -u a:b -H 'Authorization: Token t' x`)).toEqual(['set Authorization=Token t']);
});

test('a copied command pastes back with every value intact', () => {
  fc.assert(
    fc.property(fc.oneof(fc.string(), fc.string({ unit: 'grapheme' })), fc.webUrl(), (text, url) => {
      const value = text.trim();
      expect(parsePaste(toCurl({ url, method: 'DELETE', request: [{ name: 'X-T', value }] }))).toEqual([
        { op: 'set', name: 'X-T', value },
      ]);
    }),
    { seed: 1, numRuns: 3000 },
  );
});

test('any command gives edits or a refusal', () => {
  const unit = fc.constantFrom(
    ' ',
    '-H',
    '-u',
    '--header=',
    "'",
    '"',
    '$',
    '\\',
    '^',
    '\n',
    ':',
    ';',
    'a',
    'x4',
    'ud800',
    '中',
  );
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 14 }), (rest) => {
      const result = attempt(() => readPaste(`curl ${rest}`));
      expect(result instanceof Refusal || result.edits.length + result.leftOut.length > 0).toBe(true);
    }),
    { seed: 1, numRuns: 20_000 },
  );
});
