import { expect, ruleFile, set, test } from './harness/test.ts';

/** Sends a message as the extension's pages do, and returns the id of the change. */
async function change(tap, type, keys) {
  const reply = await tap.reply({ type, ...keys, undoable: true });
  expect(reply, type).toMatchObject({ ok: true, changeId: expect.any(Number) });
  return reply.changeId;
}

const profilesIn = async (tap) => (await tap.send('getWorkspace')).profiles;
const sessionOf = (tap) => tap.run(async () => JSON.stringify(await browser.storage.session.get(null)));

test('every kind of change is undone and redone, even after the worker has stopped', async ({ tap, server }) => {
  await tap.setProfiles([
    { name: 'A', rules: ['one', 'two'].map((name) => ({ name, request: [set('X-S', name)] })) },
    { name: 'B' },
  ]);
  const tab = await tap.openTab(server.A);
  const tabId = tab.id;
  const [a, b] = await profilesIn(tap);
  const [one, two] = a.rules.map(({ id }) => id);
  const snapshot = async () => {
    const { profiles, paused, settings } = await tap.send('getWorkspace');
    await tab.fetch('/probe');
    return { profiles, paused, settings, tab: await tab.set({}), sent: server.last('/probe').headers['x-s'] };
  };
  const steps = [
    [
      'editHeaders',
      { tabId, url: server.A, side: 'request', edits: [set('X-S', 'new')], reach: 'profile' },
      'add “My rules”',
    ],
    ['setTab', { tabId, cors: true, noCache: true }, 'change this tab’s switches'],
    ['moveRule', { id: one, owner: a.id, index: 1 }, 'change the order'],
    ['changeRule', { id: one, from: {}, to: { note: 'why' }, owner: b.id }, 'change “one”'],
    ['moveRule', { id: two, owner: tabId }, 'change “two”'],
    ['deleteRule', { id: two }, 'delete “two”'],
    ['changeProfile', { id: b.id, fields: { enabled: false } }, 'change “B”'],
    ['moveProfile', { id: b.id, index: 0 }, 'change the order'],
    ['deleteProfile', { id: b.id }, 'delete “B”'],
    ['setSettings', { unloggedTypes: ['image'] }, 'change a setting'],
    ['applyImport', { mode: 'replace', text: ruleFile([{ name: 'C' }]) }, 'change several profiles'],
    ['setPaused', { paused: true }, 'pause or resume'],
  ];
  const states = [await snapshot()];
  for (const [type, keys] of steps) {
    await change(tap, type, keys);
    states.push(await snapshot());
  }
  await tap.stopWorker();
  for (const [index, [type, , label]] of [...steps.entries()].reverse()) {
    expect([(await tap.send('undo', { tabId })).label, await snapshot()], type).toEqual([label, states[index]]);
  }
  for (const _ of steps) await tap.send('redo', { tabId });
  expect(await snapshot()).toEqual(states.at(-1));
});

test('an undo takes back its own change only, and refuses when the same thing has changed since', async ({ tap }) => {
  await tap.setRules({ name: 'one' }, { name: 'two' }, { name: 'three' });
  const [one, two] = (await profilesIn(tap))[0].rules.map(({ id }) => id);
  const deleted = await change(tap, 'deleteRule', { id: two });
  const renamed = await change(tap, 'changeRule', { id: one, from: { name: 'one' }, to: { name: 'first' } });
  await change(tap, 'changeRule', { id: one, from: { name: 'first' }, to: { name: 'last' } });
  await tap.send('undo', { id: deleted });
  await expect(tap.send('undo', { id: deleted })).rejects.toThrow('Nothing to undo');
  await expect(tap.send('undo', { id: renamed })).rejects.toThrow('changed again since');
  expect(await tap.exportedRules()).toEqual([{ name: 'last' }, { name: 'two' }, { name: 'three' }]);
});

test('an update keeps rules that are off and other fields, and a change that fails in part changes nothing', async ({
  tap,
  server,
}) => {
  const tab = await tap.openTab(server.A);
  const edit = (value, more) => ({
    tabId: tab.id,
    url: server.A,
    side: 'request',
    edits: [set('X-T', value)],
    reach: 'profile',
    ...more,
  });
  await tap.send('editHeaders', edit('first'));
  const [{ match }] = await tap.exportedRules();
  const off = { enabled: false, match, request: [set('X-T', 'spare')] };
  const timed = { name: 'Timed', note: 'why', expiresAt: '2999-01-01T00:00:00Z', match, request: [set('X-T', 'old')] };
  await tap.setProfiles([{ name: 'My rules', rules: [off, timed] }]);
  const [id] = await tap.send('editHeaders', edit('new'));
  expect(await tap.exportedRules()).toEqual([off, { ...timed, request: [set('X-T', 'new')] }]);

  await tap.send('changeProfile', { id: (await profilesIn(tap))[0].id, fields: { name: 'Renamed' } });
  const before = await profilesIn(tap);
  await tab.page.close();
  await expect.poll(() => tap.tabIds()).not.toContain(tab.id);
  for (const [type, keys] of [
    ['editHeaders', edit('new', { reach: 'origin', replaces: [id] })],
    ['editHeaders', edit('in a new profile')],
    ['moveRule', { id, owner: tab.id }],
    ['changeRule', { id, from: {}, to: { enabled: false }, owner: tab.id }],
    ['changeRule', { id, from: {}, to: { enabled: false }, owner: 'gone' }],
  ]) {
    await expect(tap.send(type, keys), type).rejects.toThrow(keys.owner === 'gone' ? 'deleted' : String(tab.id));
    expect(await profilesIn(tap), type).toEqual(before);
  }

  // The profiles are full, so the tab must neither lose its rule nor start to listen.
  const open = await tap.openTab(server.A, { listening: false, rules: [{ request: [set('X-T', 'mine')] }] });
  await tap.setRules(...Array(10_000).fill({ enabled: false }));
  const replaces = (await tap.send('getTab', { tabId: open.id })).rules.map((rule) => rule.id);
  await expect(tap.send('editHeaders', edit('mine', { tabId: open.id, replaces }))).rejects.toThrow('10');
  expect(await open.set({})).toMatchObject({ listening: false, rules: [{ request: [set('X-T', 'mine')] }] });
  expect((await profilesIn(tap)).length).toBe(1);
});

test('a closed tab leaves nothing in the history, and a rule that moved to it can still be brought back', async ({
  tap,
  server,
}) => {
  await tap.setRules({ name: 'kept' });
  const tab = await tap.openTab(server.A);
  const [{ id }] = (await profilesIn(tap))[0].rules;
  await change(tap, 'moveRule', { id, owner: tab.id });
  await change(tap, 'addRules', { owner: tab.id, rules: [{ request: [set('X-T', 'of-this-tab')] }] });
  expect(await sessionOf(tap)).toContain('of-this-tab');
  expect(await tap.send('getUndo')).not.toBe('add “X-T”');
  await tab.page.close();
  await expect.poll(() => sessionOf(tap)).not.toContain('of-this-tab');
  await tap.send('undo');
  expect(await tap.exportedRules()).toEqual([{ name: 'kept' }]);
});

test('Ctrl+Z undoes on the options page, except in a text field', async ({ tap }) => {
  await tap.setRules({ name: 'one', request: [set('X-S', '1')] });
  const ui = await tap.openOptions();
  const pressWith = async (...modifiers) => {
    for (const key of modifiers) await ui.page.keyboard.down(key);
    await ui.press('z');
    for (const key of modifiers) await ui.page.keyboard.up(key);
  };
  await ui.click('input @ Enable one');
  await ui.find('header button @ Undo: change “one”');
  await ui.click('input @ Search rules');
  await pressWith('Control');
  expect((await tap.exportedRules())[0].enabled).toBe(false);
  await ui.click('h1');
  await pressWith('Control');
  await ui.shows('Active', '.rule .pill');
  await pressWith('Control', 'Shift');
  await ui.shows('Off', '.rule .pill');
});
