import { expect, ruleFile, set, test } from './harness/test.ts';

const template = (name, value) => ({ ...set(name, value), template: true });
const exported = async (tap) => (await tap.send('export')).profiles;

async function save(ui) {
  await ui.click('button @ Save');
  await expect.poll(() => ui.texts('.editor')).toEqual([]);
}

/** What hosts A and B receive in a header. */
async function received(tab, server, name) {
  const values = [];
  for (const origin of [server.A, server.B]) {
    await tab.fetch(`${origin}/api`);
    values.push(server.last('/api').headers[name]);
  }
  return values;
}

test('a scope is edited once for all rules, and a rule that leaves it says so', async ({ tap, server }) => {
  const rules = [
    { name: 'token', request: [set('Authorization', 'Bearer x')] },
    { name: 'env', request: [set('X-Env', 'qa')] },
  ];
  await tap.setProfiles([{ name: 'Open' }, { name: 'QA', rules }]);
  const tab = await tap.openTab(server.A);
  const ui = await tap.openOptions();
  await ui.shows('could go to any host', '.rule');
  await ui.click('.shared > button');
  await ui.click('[aria-label=URLs] button @ Add pattern');
  await ui.type('*.localhost');
  await ui.shows('is not a host', '[aria-label=URLs]');
  await ui.press('Enter');
  await ui.shows('is not a host', '.toast');
  expect((await exported(tap))[1].match).toBeUndefined();
  await ui.fill('[aria-label=URLs] input', 'a.localhost');
  await ui.click('button @ Settings');
  await ui.click('nav button @ Rules');
  await save(ui);
  await ui.shows('a.localhost', '[aria-label=QA] .shared');
  expect(await received(tab, server, 'authorization')).toEqual(['Bearer x', undefined]);
  expect(await received(tab, server, 'x-env')).toEqual(['qa', undefined]);

  await ui.click('.summary @ token');
  await ui.shows('Its profile also limits it to: a.localhost', '.editor');
  expect(await ui.texts('.rule .message')).toEqual([]);
  await ui.choose('.editor select @ Profile', 'Open');
  await ui.shows(/no longer limited to: a.localhost.*could go to any host/s, '.editor');
  await ui.click('button @ Keep this limit');
  await expect.poll(() => ui.texts('.rule .message')).toEqual([]);
  await save(ui);
  expect((await exported(tap))[0].rules).toEqual([{ ...rules[0], match: { urls: [{ host: 'a.localhost' }] } }]);
  expect(await received(tab, server, 'authorization')).toEqual(['Bearer x', undefined]);
});

test('variables of each kind are written in the editor, and read by templates alone', async ({ tap, server }) => {
  const match = { urls: [{ host: 'a.localhost' }] };
  await tap.setProfiles([{ name: 'QA', match, rules: [{ name: 'r', request: [set('X-Text', '{{var.tenant}}')] }] }]);
  const ui = await tap.openOptions();
  const add = async (name, kind) => {
    await ui.click('button @ Add variable');
    await ui.type(name);
    await ui.choose('select @ Kind of variable', kind);
  };
  await ui.click('.shared > button');
  await add('tenant', 'Plain');
  await ui.fill('.shared input @ Value', 'acme');
  await add('tenant', 'Secret');
  await ui.shows('two variables named', '.edit:nth-child(2)');
  await ui.fill('.variable', 'token');
  await ui.fill('.shared input @ Value', 'hush');
  await add('sid', 'From traffic');
  await ui.fill('.edit input @ Host', 'b.localhost');
  await ui.fill('.edit input @ Header name', 'Cookie');
  await ui.fill('.edit input @ Only this cookie', 'sid');
  await save(ui);
  await ui.shows('tenant · token · sid (No value yet)', '.shared');
  const variables = [
    { name: 'tenant', value: 'acme' },
    { name: 'token', secret: true },
    { name: 'sid', from: { host: 'b.localhost', side: 'request', header: 'Cookie', part: 'sid' } },
  ];
  expect((await exported(tap))[0].variables).toEqual(variables);

  await ui.click('.summary');
  await ui.shows('goes out as written', '.editor');
  await ui.click('[aria-label=Request] button @ Add header');
  await ui.type('Authorization');
  await ui.fill('.value input', 'Bearer {{var.to');
  await ui.press('ArrowDown', 'Enter');
  await ui.click('[aria-label=Request] button @ Add header');
  await ui.type('X-Both');
  await ui.fill('.value input', '{{var.tenant}}/{{var.si}}');
  await ui.shows('has no variable “si”', '.edit:nth-child(3)');
  await ui.fill('.value input', '{{var.tenant}}/{{var.sid}}');
  await ui.shows('Waiting for a value: sid', '.editor');
  await save(ui);
  server.route('/login', { headers: { 'set-cookie': 'sid=s1' } });
  const tab = await tap.openTab(`${server.B}/login`);
  await tab.fetch('/me');
  await tab.page.evaluate(() => cookieStore.delete('sid'));
  await ui.shows('Active', '.rule .pill');
  const sent = { 'x-text': '{{var.tenant}}', authorization: 'Bearer hush', 'x-both': 'acme/s1' };
  await tab.fetch(`${server.A}/api`);
  expect(server.last('/api').headers).toMatchObject(sent);

  // A secret's field opens empty, and saving it so keeps the value.
  await ui.click('.shared > button');
  await ui.find('input[placeholder^="In memory"]');
  await ui.fill('.edit:first-child input @ Value', 'globex');
  await save(ui);
  await tab.fetch(`${server.A}/api`);
  expect(server.last('/api').headers).toMatchObject({ ...sent, 'x-both': 'globex/s1' });

  await ui.click('.shared > button');
  await ui.click('.edit button @ Delete');
  await tap.send('setVariable', { name: 'tenant', value: 'acme' });
  await ui.click('button @ Save');
  await ui.shows('“variables” was changed elsewhere', '.toast');
  await ui.click('button @ Cancel');
  await ui.click('.title button @ Duplicate');
  await ui.find('[aria-label="QA (copy)"]');
  await ui.click('[aria-label=QA] .shared > button');
  await ui.click('.edit button @ Delete');
  await save(ui);
  await ui.shows('has no variable “sid”', '[aria-label=QA] .rule');
  expect(await exported(tap)).toMatchObject([{ variables: variables.slice(0, 2) }, { match, variables }]);
});

test('the import preview says which host’s value would go to which', async ({ tap }) => {
  const ui = await tap.openOptions('transfer');
  const profile = {
    match: { urls: [{ host: 'b.localhost' }] },
    variables: [{ name: 'session', from: { host: 'a.localhost', header: 'Authorization' } }],
    rules: [{ request: [template('X-Copy', '{{var.session}}')] }],
  };
  await ui.giveFile('picker', Buffer.from(ruleFile([profile])));
  await ui.shows('Authorization is taken from the traffic of a.localhost, and sent to b.localhost', '.transfers');
});

test('a User-Agent preset brings client hints that agree, in both forms', async ({ tap, server }) => {
  const asked = 'Arch Bitness Form-Factors Full-Version Full-Version-List Model Platform-Version WoW64'.split(' ');
  server.page('/', '', { 'accept-ch': asked.map((name) => `Sec-CH-UA-${name}`).join() });
  const tab = await tap.openTab(server.origin('hints'));
  const identity = async () => {
    await tab.fetch('/api');
    const headers = Object.entries(server.last('/api').headers);
    return Object.fromEntries(headers.filter(([name]) => /^(user-agent|sec-ch-ua)/.test(name)));
  };
  const chrome = (system, mobile) => ({
    'user-agent': expect.stringMatching(`${system}.*Chrome/145`),
    'sec-ch-ua': expect.stringContaining('"Google Chrome";v="145"'),
    'sec-ch-ua-mobile': mobile,
    'sec-ch-ua-platform': `"${system}"`,
  });
  const own = await identity();
  expect(Object.keys(own)).toHaveLength(tap.isFirefox ? 1 : 12);

  const options = await tap.openOptions();
  await options.click('button @ Add rule');
  await options.choose('select @ Presets', 'Chrome, Android');
  expect(await options.texts('.name input')).toEqual(['User-Agent']);
  await save(options);
  expect(await identity()).toEqual(chrome('Android', '?1'));
  await options.click('.summary');
  await options.choose('select @ Presets', 'Safari, iPhone');
  await options.click('button @ and 11 Sec-CH-UA edits');
  expect(await options.texts('.name input')).toHaveLength(12);
  await save(options);
  expect(await identity()).toEqual({ 'user-agent': expect.stringContaining('iPhone') });
  await options.click('.summary');
  await options.fill('.value input', 'Windows');
  await options.press('ArrowDown', 'Enter');
  await save(options);
  expect(await identity()).toEqual(chrome('Windows', '?0'));
  await options.click('.summary');
  await options.click('.edit input[type=checkbox]');
  await save(options);
  expect(await identity()).toEqual(own);

  await tap.setProfiles([]);
  const ui = await tap.openInspector(tab);
  for (const [preset, sign, expected] of [
    ['Chrome, Android', 'Android', chrome('Android', '?1')],
    ['Googlebot', 'Googlebot', { 'user-agent': expect.stringContaining('Googlebot') }],
  ]) {
    await ui.choose('select @ Presets', preset);
    await ui.click('.quick button @ Add');
    await ui.shows(sign, '.applied');
    expect(await identity()).toEqual(expected);
    expect((await tab.set({})).rules.map(({ request }) => request.length)).toEqual([12]);
  }
});
