import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyDelta, diff, OVERTAKEN } from './delta.ts';

const list = (ids) => ({ rules: [...ids].map((id) => ({ id })) });

test('any change is undone and redone exactly, also once it has been stored as JSON', () => {
  const keyed = (fields) =>
    fc.uniqueArray(fc.record({ id: fc.constantFrom(...'abcde'), ...fields }), { selector: ({ id }) => id });
  const note = fc.option(fc.constantFrom('x', 'y'), { nil: undefined });
  const state = fc.record({
    paused: fc.boolean(),
    settings: fc.record({ types: fc.subarray(['image', 'font']) }),
    profiles: keyed({ note, rules: keyed({ note }) }),
  });
  fc.assert(
    fc.property(state, state, (before, after) => {
      const delta = JSON.parse(JSON.stringify(diff(before, after) ?? { parts: {} }));
      expect([applyDelta(after, delta, 'undo'), applyDelta(before, delta, 'redo')]).toEqual([before, after]);
    }),
  );
});

test.each([
  ['abc', 'ac', 'xacy', 'xabcy'],
  ['abc', 'ab', 'a', 'ac'],
  ['ab', 'abc', 'cxba', 'xba'],
  ['abc', 'bac', 'bxa', 'axb'],
  ['abc', 'bac', 'bca', OVERTAKEN],
  ['a', 'ab', 'a', OVERTAKEN],
])('%s became %s and then %s; undoing the first step keeps the second', (before, after, now, expected) => {
  expect(applyDelta(list(now), diff(list(before), list(after)), 'undo')).toEqual(
    expected === OVERTAKEN ? expected : list(expected),
  );
});

test('a rule’s old reach is never joined with its newer value', () => {
  const state = (match, value) => ({ rules: [{ id: 'a', match, value }] });
  expect(applyDelta(state('narrow', 'secret'), diff(state('wide', '1'), state('narrow', '1')), 'undo')).toBe(OVERTAKEN);
});
