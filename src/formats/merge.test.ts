import { expect, test } from 'vitest';
import { storeProfile } from '../rules/model/stored.ts';
import { keptApart, mergeProfiles } from './merge.ts';

const rules = [{ request: [{ name: 'X-T', value: '{{var.t}}', template: true }] }];
const match = { urls: [{ host: 'a.test' }] };
const present = [storeProfile({ name: 'P', match, variables: [{ name: 't', secret: true, value: 'mine' }] })];

test.each([
  ['no scope', { variables: [{ name: 't', secret: true }] }],
  ['a variable of another kind', { match, variables: [{ name: 't', from: { host: 'b.test', header: 'X' } }] }],
  ['a rule that reads a variable which only the namesake has', { match }],
])('a profile with %s stays apart from its namesake, once', (_case, fields) => {
  const incoming = [{ name: 'P', ...fields, rules }];
  const merged = mergeProfiles(present, incoming);
  expect([merged.length, merged[0], keptApart(present, incoming)]).toEqual([2, present[0], incoming]);
  expect(mergeProfiles(merged, incoming)).toEqual(merged);
});

test('a merge adds new variables, and keeps the values that the user has', () => {
  const variables = [
    { name: 't', secret: true, value: 'theirs' },
    { name: 'u', value: '1' },
  ];
  const merged = mergeProfiles(present, [{ name: 'P', match, variables, rules }]);
  expect(merged).toMatchObject([{ rules, variables: [{ value: 'mine' }, { name: 'u', value: '1' }] }]);
});

test('a merge does not hand the user’s secret to a new host', () => {
  const profileFor = (host) => ({
    variables: [{ name: 't', secret: true }],
    rules: [{ ...rules[0], match: { urls: [{ host }] } }],
  });
  const mine = [storeProfile(profileFor('a.test'))];
  const counts = ['api.a.test', 'b.test'].map((host) => mergeProfiles(mine, [profileFor(host)]).length);
  expect(counts).toEqual([1, 2]);
});
