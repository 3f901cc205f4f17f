import { expect, test } from 'vitest';
import { countFailed, shownRows } from './shown-rows.ts';

const ALL = { type: '', editedOnly: false };
const rows = [
  { id: 1, callId: 3, failed: true },
  { id: 2, type: 'script', edited: true },
  { id: 3, failed: true },
  { id: 4, failed: true, edited: true },
  { id: 5, callId: 4 },
  { id: 6, callId: 99, failed: true },
];
const ids = (filters) => shownRows(rows, { ...ALL, ...filters }).map(({ id }) => id);

test('a preflight follows its call, whichever the browser reported first, and stands alone without it', () => {
  expect(ids({})).toEqual([2, 3, 1, 4, 5, 6]);
});

test('a call and its preflight are filtered and counted as one', () => {
  expect(ids({ failedOnly: true })).toEqual([3, 1, 4, 5, 6]);
  expect(ids({ editedOnly: true })).toEqual([2, 4, 5]);
  expect(ids({ type: 'script' })).toEqual([2]);
  expect([countFailed(rows, ALL), countFailed(rows, { ...ALL, editedOnly: true })]).toEqual([3, 1]);
});
