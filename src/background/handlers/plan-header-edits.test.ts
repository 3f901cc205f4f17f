import { expect, test } from 'vitest';
import { matchForReach } from '../../rules/match/reach.ts';
import { planHeaderEdits } from './plan-header-edits.ts';

const url = new URL('https://example.com/api');
const match = matchForReach(url, 'origin');
const set = (value, more) => ({ op: 'set', name: 'X-T', value, ...more });
const REMOVE = { op: 'remove', name: 'x-t' };
const FIELDS = { name: 'Mine', note: 'why', enabled: true, expiresAt: '2999-01-01T00:00:00Z' };
const rule = (id, more) => ({ id, match, request: [set('old')], ...more });
const added = (edit, more) => ({ id: expect.any(String), name: edit.name, match, request: [edit], ...more });

function plan({ tab = [], profile = [], enabled = true }, request) {
  const before = { profiles: [{ id: 'p', name: 'Default', enabled, rules: profile }], tabRules: tab };
  const copy = structuredClone(before);
  const defaults = { url, side: 'request', edits: [set('new')], defaultProfileName: 'Default', replaces: [] };
  const { profiles, tabRules, ids } = planHeaderEdits(before, { ...defaults, now: Date.now(), ...request });
  expect(before).toEqual(copy);
  return { tab: tabRules, profile: profiles[0].rules, profiles, ids };
}

test('setting a header again updates its rule, which keeps its fields and its spare edits, and goes last', () => {
  const spare = set('spare', { enabled: false });
  const profile = [rule('a', { ...FIELDS, request: [set('old'), spare] }), { id: 'b' }];
  expect(plan({ profile }, { reach: 'profile' })).toMatchObject({
    profile: [{ id: 'b' }, rule('a', { ...FIELDS, request: [set('new'), spare] })],
    ids: ['a'],
  });
});

test.each([
  ['is off', { enabled: false }],
  ['has expired', { expiresAt: '2001-01-01T00:00:00Z' }],
  ['has the edit switched off', { request: [set('old', { enabled: false })] }],
  ['edits one part', { request: [set('old', { part: 'id' })] }],
  ['edits the response', { request: undefined, response: [set('old')] }],
])('a rule that %s is neither updated nor moved', (_, fields) => {
  const tab = [rule('a', fields)];
  for (const request of [{}, { replaces: ['a'] }, { ruleId: 'a' }]) {
    expect(plan({ tab }, { reach: 'origin', ...request }).tab).toEqual([...tab, added(set('new'))]);
  }
});

test.each([
  ['appends', { request: [set('old', { op: 'append' })] }],
  ['does more', { response: [set('old')] }],
  ['has other conditions', { match: { ...match, methods: ['GET'] } }],
])('a rule that %s stays beside a new one', (_, fields) => {
  const tab = [rule('a', fields)];
  expect(plan({ tab }, { reach: 'origin' }).tab).toEqual([...tab, added(set('new'))]);
});

test('a profile that is off is left alone, and a default one is made', () => {
  const { profiles } = plan({ profile: [rule('a')], enabled: false }, { reach: 'profile', replaces: ['a'] });
  expect(profiles.map(({ rules }) => rules)).toEqual([[rule('a')], [added(set('new'))]]);
});

test('a removal never takes the place of a value', () => {
  const rules = { tab: [rule('a')], profile: [rule('b')] };
  const remove = (request) => plan(rules, { edits: [REMOVE], ...request });
  expect(remove({ reach: 'origin', ruleId: 'a' }).tab).toEqual([rule('a'), added(REMOVE)]);
  expect(remove({ reach: 'profile', replaces: ['b'] }).profile).toEqual([rule('b'), added(REMOVE)]);
  expect(remove({ reach: 'rule', ruleId: 'b' }).profile[0].request).toEqual([set('old', { enabled: false }), REMOVE]);
});

test('updating a rule changes one edit, in its place', () => {
  const request = (value) => [
    set('base'),
    set(value, { op: 'append' }),
    set('x', { enabled: false }),
    { name: 'Other' },
  ];
  const edits = [set('new', { op: 'append' })];
  expect(
    plan({ profile: [rule('a', { request: request('old') })] }, { reach: 'rule', ruleId: 'a', edits }).profile,
  ).toEqual([rule('a', { request: request('new') })]);
});

test('another reach changes a rule’s place and URLs only, and overwrites no rule that it meets there', () => {
  const conditions = { methods: ['POST'], excludeUrls: [{ contains: 'x' }] };
  const tab = [rule('a', { ...FIELDS, match: { ...conditions, urls: [{ host: 'old.test' }] } })];
  expect(plan({ tab, profile: [rule('b')] }, { reach: 'profile', replaces: ['a'] })).toMatchObject({
    tab: [],
    profile: [rule('b'), { id: 'a', ...FIELDS, match: { ...conditions, ...match }, request: [set('new')] }],
  });
  expect(plan({ tab }, { reach: 'tab', ruleId: 'a' }).tab[0].match).toEqual(conditions);
});

test('a rule that does more gives up just the edit that moves, and a profile’s rule moves only when named', () => {
  const profile = [rule('a', { ...FIELDS, response: [REMOVE] })];
  const split = plan({ profile }, { reach: 'origin', replaces: ['a'] });
  expect([split.profile, split.tab]).toEqual([[{ ...profile[0], request: [] }], [added(set('new'), FIELDS)]]);
  expect(plan({ profile: [rule('a')] }, { reach: 'origin', ruleId: 'a' }).profile).toEqual([rule('a')]);
});

test.each([
  [{ reach: 'rule', ruleId: 'a' }, 'ruleIsOff'],
  [{ reach: 'rule', ruleId: 'gone' }, 'goneRule'],
  [{ reach: 'profile', profileId: 'gone' }, 'goneProfile'],
])('%j is refused', (request, key) => {
  expect(() => plan({ tab: [rule('a', { enabled: false })] }, request)).toThrow(key);
});

test('each cookie and each directive has its own rule, and only a cookie’s name minds its case', () => {
  const names = (side, name) => {
    const tab = [{ id: 'a', name: 'Old', match, [side]: [{ name, part: 'x', value: '1' }] }];
    const edits = [{ name, part: ' X', value: '2' }];
    return plan({ tab }, { reach: 'origin', side, edits }).tab.map((rule) => rule.name);
  };
  expect(names('request', 'Cookie')).toEqual(['Old', 'Cookie › X']);
  expect(names('response', 'Content-Security-Policy')).toEqual(['Old']);
});

test('client hints share the rule of their User-Agent, and move and are replaced with it', () => {
  const agent = set('old', { name: 'User-Agent' });
  const tab = [rule('a', { request: [agent, set('?1', { name: 'Sec-CH-UA-Mobile' })] })];
  const edits = [set('new', { name: 'User-Agent' }), { op: 'remove', name: 'Sec-CH-UA-Mobile' }];
  const ids = ['a', 'a'];
  expect(plan({ tab }, { reach: 'origin', edits })).toMatchObject({ tab: [rule('a', { request: edits })], ids });
  expect(plan({ tab }, { reach: 'tab', edits, replaces: ids }).tab).toEqual([{ id: 'a', request: edits }]);
  const hint = set('?0', { name: 'Sec-CH-UA-Mobile' });
  expect(plan({ tab }, { reach: 'origin', edits: [hint], ruleId: 'a' }).tab).toEqual([...tab, added(hint)]);
});
