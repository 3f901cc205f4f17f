import { expect, test } from 'vitest';
import { matchPattern, parsePattern } from './patterns.ts';
import { matchForReach, otherOriginsReached, splitOrigins } from './reach.ts';

const covers = (from, reach, address) =>
  matchForReach(new URL(from), reach).urls.some((pattern) =>
    matchPattern(parsePattern(pattern), new URL(address), new URL(address).href.toLowerCase()),
  );

const OWN = ['https://example.com', 'https://example.com:443/a?b', 'wss://example.com/socket'];
const FOREIGN = [
  'http://example.com/',
  'ws://example.com/',
  'https://example.com:8443/',
  'https://files.example.com/',
  'https://example.com.other.test/',
  'https://example.com@other.test/',
  'https://other.test/?next=https://example.com/',
];

test.each(['origin', 'profile'])('the reach %s covers one origin and its WebSockets', (reach) => {
  for (const from of OWN) expect([...OWN, ...FOREIGN].filter((address) => covers(from, reach, address))).toEqual(OWN);
  expect(covers('http://[::1]:3000/', reach, 'ws://[::1]:3000/a')).toBe(true);
  expect(covers('https://a*.test/', reach, 'https://ab.test/')).toBe(false);
});

test('the origins that a wider reach adds are named once each', () => {
  const others = (reach) => otherOriginsReached(new URL(OWN[0]), reach, [...OWN, ...FOREIGN]);
  const near = ['http://example.com', 'https://example.com:8443', 'https://files.example.com'];
  expect([others('origin'), others('subdomains')]).toEqual([[], near]);
  expect(others('tab')).toEqual([...near, 'https://example.com.other.test', 'https://other.test']);
});

test('only a whole pair of patterns is read as an origin', () => {
  const others = [{ wildcard: 'http://half.test/*' }, { host: 'a.test' }];
  const { urls } = matchForReach(new URL(OWN[0]), 'origin');
  expect(splitOrigins([...others, ...urls])).toEqual({ origins: [OWN[0]], others });
});
