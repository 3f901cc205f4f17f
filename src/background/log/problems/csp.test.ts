import { expect, test } from 'vitest';
import { forbiddingDirective } from './csp.ts';

test.each([
  ["connect-src 'self'", 'https://b.test/', "connect-src 'self'"],
  ["connect-src 'self'", 'https://a.test/x', undefined],
  ["img-src *; default-src 'none'", 'https://a.test/', "default-src 'none'"],
  ["default-src 'none'; connect-src *", 'https://b.test/', undefined],
  ['connect-src *, connect-src https:', 'http://b.test/', 'connect-src https:'],
  ['connect-src *.b.test/only/', 'https://x.b.test/other', undefined],
  ['connect-src *.b.test', 'https://b.test/', 'connect-src *.b.test'],
  ['connect-src http://localhost', 'http://localhost:3000/', 'connect-src http://localhost'],
  ['connect-src http://localhost:*', 'http://localhost:3000/', undefined],
  ["script-src 'none'", 'https://b.test/', undefined],
])('%s, for a fetch redirected to %s', (policy, url, directive) => {
  expect(forbiddingDirective(policy, 'xmlhttprequest', new URL(url), new URL('https://a.test'))).toBe(directive);
});
