import fc from 'fast-check';
import { expect, test } from 'vitest';
import { arbitrariesFor } from '../../../e2e/harness/arbitraries.ts';
import { placeRules } from '../model/placement.ts';
import { storeProfile } from '../model/stored.ts';
import { toRequestFacts } from './explain.ts';
import { createMatcher } from './matching.ts';

const place = (scope, rule) => placeRules([storeProfile({ match: scope, rules: [rule] })], [], false);

test('a rule in a scope matches just the requests that both match', () => {
  const made = arbitrariesFor([(host) => `http://${host}:8001`, (host) => `https://${host}`]);
  fc.assert(
    fc.property(made.match, made.match, made.request, made.origin, (scope, match, { url, method, type }, pageUrl) => {
      const facts = toRequestFacts({ url, method, resourceType: type, pageUrl });
      const matches = (outer, inner) => createMatcher(place(outer, { match: inner }).rules)(facts).length > 0;
      expect(matches(scope, match)).toBe(matches(undefined, scope) && matches(undefined, match));
    }),
    { seed: 1, numRuns: 1500 },
  );
});

test.each([
  [{ urls: [{ regex: '(' }] }, {}, 'invalid', 'badScope'],
  [{ urls: [{ host: 'a.test' }] }, { match: { urls: [{ host: 'b.test' }] } }, 'off', 'offScope'],
  [{ methods: ['GET'] }, { match: { methods: ['POST'] } }, 'off', 'offScope'],
  [{ pageHosts: ['a.test:1'] }, { match: { pageHosts: ['x.a.test:2'] } }, 'off', 'offScope'],
  [
    { urls: [{ host: 'a.test' }] },
    { match: { urls: [{ regex: '(.*/v1.*)' }] }, redirect: { url: '$1x' } },
    'invalid',
    'badLoop',
  ],
])('in the scope %j, the rule %j is %s', (scope, rule, state, key) => {
  expect([...place(scope, rule).verdicts.values()]).toMatchObject([{ state, messages: [{ key }] }]);
});
