import { USER_AGENTS, withAgreeingHints } from '../src/ui/editor/user-agents.ts';
import { expect, remove, set, test } from './harness/test.ts';

const template = (name, value) => ({ ...set(name, value), template: true });
const on = (host) => ({ urls: [{ host }] });

async function sentBy(tab, server, origin = server.A) {
  await tab.fetch(`${origin}/api`, { mode: 'no-cors', credentials: 'include' });
  return server.last('/api').headers;
}

/** Clicks a text, types over it, and presses Enter. */
async function retype(ui, query, text) {
  await ui.click(query);
  await ui.type(text);
  await ui.press('Enter');
}

const saved = (ui) => expect.poll(() => ui.texts('.values .text-form')).toEqual([]);

test('the popup opens on the rules, those for this tab first, and runs a profile alone', async ({ tap, server }) => {
  const tab = await tap.openTab(server.A);
  await (await tap.openInspector(tab)).shows('Requests', '.tab[aria-pressed=true]');
  await tap.setProfiles([
    { name: 'Off', enabled: false, rules: [{ request: [set('X-Env', 'off')] }] },
    { name: 'Elsewhere', match: on('b.localhost'), rules: [{ request: [set('X-B', '1')] }] },
    {
      name: 'Here',
      rules: [
        { match: on('c.localhost'), request: [set('X-C', '1')] },
        { name: 'X-Env', match: on('a.localhost'), request: [set('X-Env', 'here')] },
      ],
    },
  ]);
  expect(await tab.title()).toContain('In force: Elsewhere, Here');
  const ui = await tap.openInspector(tab);
  expect(await ui.texts('.values h2')).toEqual(['Here', 'Elsewhere', 'Off', 'This tab']);
  expect(await ui.texts('[aria-label=Here] .key')).toEqual(['X-Env', 'X-C']);
  expect((await ui.text('[aria-label=Here]')).match(/X-Env/g)).toHaveLength(1);

  await retype(ui, '[aria-label=Off] button @ off', 'edited');
  await saved(ui);
  expect((await sentBy(tab, server))['x-env']).toBe('here');
  await retype(ui, '[aria-label=Here] .key @ X-Env', 'X-Stage');
  await saved(ui);
  expect(await ui.text('[aria-label=Here]')).not.toContain('X-Env');
  await ui.click('[aria-label=Off] button @ Only this');
  await expect.poll(() => tab.title()).toMatch(/In force: Off$/);
  expect((await sentBy(tab, server))['x-env']).toBe('edited');
  expect(await ui.texts('.values h2')).toEqual(['Here', 'Elsewhere', 'Off', 'This tab']);
  await tap.stopWorker();
  await tab.page.goto(server.B);
  expect(await tab.title()).toMatch(/In force: Off$/);
  await ui.click('.applied button @ Undo');
  await expect.poll(() => tab.title()).toMatch(/In force: Elsewhere, Here$/);
  await tap.send('setPaused', { paused: true });
  expect(await tab.title()).not.toContain('In force');
  await ui.click('label @ Listen');
  await ui.shows('Requests', '.tab[aria-pressed=true]');
});

test('names and values are edited where they stand, and what is refused stays typed', async ({ tap, server }) => {
  const request = [
    set('X-Token', 'hush'),
    set('X-Literal', '{{var.tenant}}'),
    set('X-Tenant', 'none'),
    remove('Referer'),
  ];
  await tap.setProfiles([{ name: 'P', variables: [{ name: 'tenant', value: 'acme' }], rules: [{ request }] }]);
  const tab = await tap.openTab(server.A);
  let ui = await tap.openInspector(tab);
  expect(await ui.text()).not.toContain('hush');

  await ui.paste('.values button @ ••••••', 'one\nX-Evil: 1');
  await ui.press('Enter');
  await ui.shows('line break', '.text-form [role=alert]');
  expect(await sentBy(tab, server)).toMatchObject({ 'x-token': 'hush' });
  await ui.page.close();
  ui = await tap.openInspector(tab);
  expect(await ui.text('.text-form textarea')).toBe('one\nX-Evil: 1');
  await ui.click('.text-form button @ Cancel');
  await ui.paste('.values button @ ••••••', 'fresh\n');
  await ui.press('Enter');
  await saved(ui);
  expect(await ui.text()).not.toContain('fresh');

  await retype(ui, '.values button @ none', '{{var.tenat}}');
  await ui.shows('no variable “tenat”', '.text-form [role=alert]');
  await ui.fill('.text-form textarea', '{{var.tenant}}');
  await ui.press('Enter');
  await saved(ui);
  await retype(ui, '.variable button @ acme', 'globex');
  await saved(ui);
  await retype(ui, '.key @ X-Tenant', 'X Org');
  await ui.shows('is not a header name', '.text-form [role=alert]');
  await ui.fill('.text-form textarea', 'X-Org');
  await ui.press('Enter');
  await saved(ui);
  const headers = await sentBy(tab, server);
  expect(headers).toMatchObject({ 'x-token': 'fresh', 'x-literal': '{{var.tenant}}', 'x-org': 'globex' });
  expect(headers.referer).toBeUndefined();

  await ui.click('.inner input @ Enable Referer');
  await expect.poll(async () => (await sentBy(tab, server)).referer).toBeDefined();
  await ui.click('.summary');
  await ui.shows('X-Org', '.editor input');
});

test('a User-Agent’s client hints are switched and replaced along with it', async ({ tap, server }) => {
  const [iPhone, android] = ['Safari, iPhone', 'Chrome, Android'].map((name) =>
    USER_AGENTS.find(({ label }) => label === name),
  );
  const agent = set('User-Agent', iPhone.value);
  await tap.setRules({ request: [...withAgreeingHints([agent], agent), set('X-T', '1')] });
  const tab = await tap.openTab(server.A);
  const ui = await tap.openInspector(tab);
  expect(await ui.texts('.key')).toEqual(['User-Agent', 'X-T']);
  await ui.paste('.values button @ iPhone', android.value);
  await ui.press('Enter');
  await saved(ui);
  expect((await sentBy(tab, server))['sec-ch-ua-platform']).toBe('"Android"');
  await ui.click('.inner input @ Enable User-Agent');
  await expect.poll(async () => (await sentBy(tab, server))['sec-ch-ua-platform']).not.toBe('"Android"');
});

test('a missing secret is asked for at the top, and never shown or kept as typing', async ({ tap, server }) => {
  const variables = [
    { name: 'token', secret: true },
    { name: 'unread', secret: true },
  ];
  const rules = [{ match: on('a.localhost'), request: [template('Authorization', 'Bearer {{var.token}}')] }];
  await tap.setProfiles([{ name: 'Staging', variables, rules }]);
  const tab = await tap.openTab(server.A);
  const ui = await tap.openInspector(tab);
  await ui.shows('Staging needs the secret “token”', '.ask');
  await ui.shows('Bearer {{var.token}}', '.rule');
  expect((await sentBy(tab, server)).authorization).toBeUndefined();
  await ui.type('first');
  await ui.press('Enter');
  await expect.poll(() => ui.texts('.ask')).toEqual([]);
  expect((await sentBy(tab, server)).authorization).toBe('Bearer first');

  await ui.click('.variable button @ ••••••');
  await ui.type('second');
  expect((await tap.send('getTab', { tabId: tab.id })).draft).toBe('');
  await ui.press('Enter');
  await saved(ui);
  expect((await sentBy(tab, server)).authorization).toBe('Bearer second');
  await ui.click('button @ Show credentials');
  expect(await ui.text()).not.toContain('second');
});

test('a cookie in the log becomes a variable, and one without a value says what it waits for', async ({
  tap,
  server,
}) => {
  const from = { host: 'c.localhost', header: 'X-Session' };
  await tap.setProfiles([{ name: 'Local', match: on('b.localhost'), variables: [{ name: 'sid', from }] }]);
  server.page('/login', '', { 'set-cookie': 'sid=hush; Path=/login; HttpOnly' });
  const tab = await tap.openTab(server.A, {});
  await tab.fetch('/login');
  await tab.entry('/login');
  const ui = await tap.openInspector(tab);
  await ui.click('.request @ /login');
  await ui.click('button @ Make sid a variable');
  await ui.shows('{{var.sid}}', '.taken');
  await ui.choose('.taken select', 'Local');
  await ui.shows('{{var.sid2}}', '.taken');
  await expect.poll(() => ui.texts('.taken option')).toEqual(['Local']);
  await ui.fill('.taken input', 'not a host');
  await ui.press('Enter');
  await ui.shows('not a host', '.taken [role=alert]');
  await ui.fill('.taken input', `${server.B}/page`);
  await ui.press('Enter');
  await ui.shows('Waiting for X-Session from c.localhost', '.variable');
  expect((await sentBy(tab, server, server.B)).cookie).toBe('sid=hush');
  expect(JSON.stringify(await tap.send('export', { credentials: true }))).not.toContain('hush');

  await ui.fill('.quick .name input', 'X-Sid');
  await ui.choose('select @ Applies to', 'All tabs');
  await ui.fill('.quick .value input', '{{var.sid2}}');
  await ui.press('Enter');
  await expect
    .poll(async () => (await tap.exportedRules()).at(-1).request)
    .toEqual([template('X-Sid', '{{var.sid2}}')]);
});
