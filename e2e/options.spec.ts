import { expect, set, test } from './harness/test.ts';

const named = (...names) =>
  names.map((name) => ({ name, match: { urls: [{ host: 'a.localhost' }] }, request: [set('X-S', name)] }));
const namesIn = (tap) => expect.poll(async () => (await tap.exportedRules()).map(({ name }) => name));

test('a first rule is written with every match field, and errors show as they are typed', async ({ tap, server }) => {
  const ui = await tap.openOptions();
  await ui.click('button @ Add rule');
  await ui.fill('.name input', 'Authorization');
  await ui.fill('.value input', 'Bearer x');
  await ui.shows('could go to any host', '.editor');
  await ui.click('[aria-label=URLs] button @ Add pattern');
  await ui.type('*.localhost');
  await ui.shows('is not a host', '[aria-label=URLs]');
  await ui.fill('[aria-label=URLs] input', 'b.localhost');
  await ui.click('[aria-label=Except] button @ Add pattern');
  await ui.choose('[aria-label=Except] select', 'Regex');
  await ui.fill('[aria-label=Except] input', '(health');
  await ui.shows('does not compile', '[aria-label=Except]');
  await ui.type(')');
  await ui.click('summary');
  await ui.fill('input @ On pages of', 'a.localhost');
  await ui.fill('input @ Methods', 'GET, post');
  await ui.click('label @ xmlhttprequest');
  await ui.choose('select @ Switch off', 'In an hour');
  await ui.fill('textarea', 'Why it exists');
  expect(await ui.texts('.message')).toEqual([]);
  expect(await tap.exportedRules()).toEqual([]);
  await ui.click('button @ Save');
  await ui.shows('Active', '.rule');
  const [{ expiresAt, ...rule }] = await tap.exportedRules();
  expect(rule).toEqual({
    note: 'Why it exists',
    request: [set('Authorization', 'Bearer x')],
    match: {
      urls: [{ host: 'b.localhost' }],
      excludeUrls: [{ regex: '(health)' }],
      pageHosts: ['a.localhost'],
      methods: ['GET', 'post'],
      types: ['xmlhttprequest'],
    },
  });
  expect((Date.parse(expiresAt) - Date.now()) / 3_600_000).toBeCloseTo(1, 1);
  const tab = await tap.openTab(server.A);
  for (const path of ['/api', '/health']) await tab.fetch(server.B + path);
  expect(['/api', '/health'].map((path) => server.last(path).headers.authorization)).toEqual(['Bearer x', undefined]);
});

test('redirects, blocks, single cookies and templates are written in the editor', async ({ tap }) => {
  await tap.setRules({
    name: 'R',
    match: { urls: [{ wildcard: 'http://a.localhost/*' }] },
    request: [set('Cookie', '{{uuid}}')],
  });
  const ui = await tap.openOptions();
  const save = async (expected) => {
    await ui.click('button @ Save');
    await expect.poll(() => ui.texts('.editor')).toEqual([]);
    const [{ name: _name, match: _match, ...action }] = await tap.exportedRules();
    expect(action).toEqual(expected);
    await ui.click('.summary');
  };
  await ui.click('.summary');
  await ui.choose('select @ Operation', 'Append');
  await ui.fill('input @ Only this cookie', 'id');
  await ui.click('button @ {{ }}');
  await save({ request: [{ op: 'append', name: 'Cookie', part: 'id', value: '{{uuid}}', template: true }] });
  await ui.choose('select @ Action', 'Redirect to URL');
  await ui.fill('input @ Target', 'http://a.localhost/$1?x=1');
  await ui.shows('would loop', '.editor');
  await ui.fill('input @ Target', 'http://b.localhost/$1');
  await save({ redirect: { url: 'http://b.localhost/$1' } });
  await ui.choose('select @ Action', 'Block');
  await save({ block: true });
});

test('rules are switched, reordered by keyboard, duplicated, searched, deleted and brought back', async ({ tap }) => {
  await tap.setRules(...named('one', 'two', 'three'), { name: 'broken', request: [set('X Y', '1')] });
  const ui = await tap.openOptions();
  await ui.shows('is not a header name', '.rule.invalid');
  await ui.click('.rule.invalid button @ Delete');
  await namesIn(tap).toEqual(['one', 'two', 'three']);
  await ui.click('.toast button @ Undo');
  await ui.find('.rule.invalid');
  await (await ui.find('.rule:first-child button @ Move down')).focus();
  for (const position of [2, 3]) {
    await ui.press('Enter');
    await ui.shows('one', `.rule:nth-child(${position}):focus-within b`);
  }
  await namesIn(tap).toEqual(['two', 'three', 'one', 'broken']);
  await ui.click('.rule:first-child button @ Duplicate');
  await namesIn(tap).toEqual(['two', 'two (copy)', 'three', 'one', 'broken']);
  await ui.fill('input @ Search rules', 'THREE');
  await expect.poll(() => ui.texts('.rule b')).toEqual(['three']);
  await ui.click('input @ Enable three');
  await ui.shows('Off', '.rule .pill');
  await ui.click('button @ Pause all edits');
  await ui.shows('Paused', '.banner');
});

test('profiles are renamed, annotated, duplicated, reordered, deleted and brought back', async ({ tap }) => {
  await tap.setProfiles([{ name: 'A', rules: named('one') }]);
  const ui = await tap.openOptions();
  const profiles = () =>
    expect.poll(async () =>
      (await tap.send('export')).profiles.map(({ name, note, rules }) => `${name}/${note}/${rules.length}`),
    );
  await ui.fill('input @ Profile name', 'B');
  await ui.press('Tab');
  await ui.type('why');
  await ui.press('Enter');
  await profiles().toEqual(['B/why/1']);
  await ui.click('.title button @ Duplicate');
  await ui.click('[aria-label="B (copy)"] .title button @ Move up');
  await profiles().toEqual(['B (copy)/why/1', 'B/why/1']);
  await ui.click('[aria-label="B (copy)"] .title button @ Delete');
  await profiles().toEqual(['B/why/1']);
  await ui.click('.toast button @ Undo');
  await profiles().toEqual(['B (copy)/why/1', 'B/why/1']);
});

test('two open pages stay in step, and neither overwrites the other', async ({ tap }) => {
  await tap.setRules(...named('one'));
  const [first, second] = [await tap.openOptions(), await tap.openOptions()];
  const edit = async (ui, query, text) => {
    await ui.click('.summary');
    await ui.fill(query, text);
  };
  await edit(first, 'input @ Rule name', 'renamed');
  await edit(second, '.value input', 'second');
  for (const ui of [first, second]) await ui.click('button @ Save');
  for (const ui of [second, first]) await ui.shows(/renamed.*X-S: second/, '.summary');

  await edit(first, '.value input', 'early');
  await edit(second, '.value input', 'late');
  for (const ui of [first, second]) await ui.click('button @ Save');
  await second.shows('was changed elsewhere', '.toast');
  expect([await second.text('.value input'), (await tap.exportedRules())[0].request]).toEqual([
    'late',
    [set('X-S', 'early')],
  ]);
});

test('the URL tester tells which rules match, which lose, and why', async ({ tap, server }) => {
  await tap.setRules(
    ...named('early', 'late'),
    { name: 'posts', match: { methods: ['POST'] }, request: [set('X-P', '1')] },
    { name: 'idle', enabled: false },
  );
  const ui = await tap.openOptions('tester');
  await ui.fill('input @ URL', `${server.A}/x`);
  await ui.shows('Request  X-S: late', 'output');
  expect(await ui.texts('.outcomes li')).toEqual([
    'Applies late',
    'Loses early X-S is decided by the rule “late”.',
    'No match posts The method is not one of its methods.',
    'Not in force idle Off',
  ]);
  expect(server.requests).toEqual([]);
});
