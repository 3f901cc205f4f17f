import fc from 'fast-check';
import { expect, test } from 'vitest';
import { arbitrariesFor } from '../../../e2e/harness/arbitraries.ts';
import { placeRules } from '../model/placement.ts';
import { storeProfile } from '../model/stored.ts';
import { toRequestFacts } from './explain.ts';
import { createMatcher } from './matching.ts';

function matches(pattern, url) {
  const { rules } = placeRules([storeProfile({ rules: [{ match: { urls: [pattern] } }] })], [], false);
  expect(rules).toHaveLength(1);
  return createMatcher(rules)(toRequestFacts({ url })).length > 0;
}

test.each([
  [{ host: 'example.com' }, 'https://a.b.example.com./', true],
  [{ host: 'example.com' }, 'https://notexample.com/', false],
  [{ host: 'example.com' }, 'https://example.com@evil.test/', false],
  [{ host: 'example.com:443' }, 'wss://example.com/', true],
  [{ host: 'example.com:443' }, 'http://example.com/', false],
  [{ host: 'Bücher.example' }, 'http://xn--bcher-kva.example/', true],
  [{ host: '[::1]:3000' }, 'http://[0:0:0:0:0:0:0:1]:3000/', true],
  [{ wildcard: 'https://bücher.example/é*' }, 'https://bücher.example/é1', true],
  [{ wildcard: 'https://example.com/api' }, 'https://example.com/api/x', false],
  [{ regex: '^https://[^/]*\\.example\\.com/' }, 'https://a.example.com/', true],
  [{ contains: 'a b' }, 'https://example.com/A%20B', true],
])('%j on %s: %s', (pattern, url, expected) => {
  expect(matches(pattern, url)).toBe(expected);
});

/** Regexes that name a character which a URL holds encoded. The others see the URL as it is spelled. */
const NAMES_ENCODED = /[^ -~]|['"]|\\x7f/;

test('patterns mean what the rule reference says', () => {
  const made = arbitrariesFor([(host) => `http://${host}:8001`, (host) => `https://${host}`]);
  const literal = (text) =>
    text
      .replace(/[.+?^()|*]/g, '\\$&')
      .replace(/[^!-~]|"/gu, encodeURIComponent)
      .replaceAll("'", "(?:'|%27)");
  fc.assert(
    fc.property(made.pattern, made.url, (pattern, address) => {
      const { host, href } = new URL(address);
      const [name, port] = pattern.host?.split(':') ?? [];
      const source =
        pattern.regex ??
        (pattern.wildcard
          ? `^${pattern.wildcard.split('*').map(literal).join('.*')}$`
          : literal(pattern.contains ?? ''));
      const expected = name
        ? new RegExp(`(^|\\.)${literal(name)}${port ? `:${port}$` : '(:|$)'}`).test(host)
        : new RegExp(source, 'i').test(NAMES_ENCODED.test(pattern.regex ?? '') ? decodeURI(href) : href);
      expect(matches(pattern, address)).toBe(expected);
    }),
    { seed: 1, numRuns: 10_000 },
  );
});
