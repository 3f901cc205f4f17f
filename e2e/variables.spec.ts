import { allowPrivateWindows } from './harness/extension.ts';
import { filesHolding } from './harness/storage.ts';
import { expect, set, statesOf, test } from './harness/test.ts';

const reading = (name, value) => ({ ...set(name, value), template: true });
const only = (host) => ({ urls: [{ host }] });
const statuses = async (tap) => (await tap.send('getStatus')).rules;

async function sent(tab, server, url = '/sent') {
  await tab.fetch(url, { mode: 'no-cors' });
  return server.last('/sent').headers;
}

test('a variable goes in as text, only into templates, and nothing goes out half filled', async ({ tap, server }) => {
  const request = [reading('X-T', 'as {{var.token}}'), reading('X-Org', '{{var.org}}'), set('X-L', '{{var.org}}')];
  const variables = [
    { name: 'token', secret: true },
    { name: 'org', value: '{{uuid}} $&' },
  ];
  await tap.setProfiles([
    { name: 'One', variables, rules: [{ request }] },
    { name: 'Two', enabled: false, variables },
  ]);
  const tab = await tap.openTab(server.A, {});
  expect(await statuses(tap)).toMatchObject([{ state: 'off', message: expect.stringContaining('token') }]);
  expect(Object.keys(await sent(tab, server)).filter((name) => name.startsWith('x-'))).toEqual([]);

  await tap.send('setVariable', { name: 'token', value: 'first one' });
  await tap.send('setVariable', { name: 'token', value: 'other', profile: 'Two' });
  for (const [keys, cause] of [
    [{ name: 'token', value: 'a\r\nX-Evil: 1' }, 'line break'],
    [{ name: 'nothing', value: '1' }, 'nothing'],
    [{ name: 'token', value: '1', profile: 'Three' }, 'Three'],
  ]) {
    await expect(tap.send('setVariable', keys)).rejects.toThrow(cause);
  }
  await tap.stopWorker();
  await tap.send('getStatus');
  expect(await sent(tab, server)).toMatchObject({
    'x-t': 'as first one',
    'x-org': '{{uuid}} $&',
    'x-l': '{{var.org}}',
  });
  const explained = await tap.send('explain', { url: server.A });
  expect(explained.request).toContainEqual(expect.objectContaining({ name: 'X-Org', value: '{{uuid}} $&' }));

  await tab.entry('/sent');
  await tap.send('setVariable', { name: 'token', value: 'second' });
  const har = await tap.send('exportLog', { tabId: tab.id, format: 'har', credentials: false });
  expect(har).toContain('{{var.org}}');
  expect(JSON.stringify([har, await tap.send('export'), await tap.send('getWorkspace')])).not.toContain('first one');
});

test('a request must pass both the profile’s scope and the rule', async ({ tap, server }) => {
  const rules = [{ match: { urls: [{ contains: '/sent?yes' }] }, request: [set('X-T', '1')] }];
  await tap.setProfiles([{ match: only('a.localhost'), rules }]);
  const tab = await tap.openTab(server.A);
  const values = [];
  for (const url of [`${server.A}/sent?yes`, `${server.A}/sent?no`, `${server.B}/sent?yes`]) {
    values.push((await sent(tab, server, url))['x-t']);
  }
  expect(values).toEqual(['1', undefined, undefined]);
});

test('a value is taken from its own host’s traffic, before any edit, with no tab listening', async ({
  tap,
  server,
}) => {
  const variables = [
    { name: 'auth', from: { host: 'a.localhost', header: 'Authorization' } },
    { name: 'sid', from: { host: 'a.localhost', side: 'response', header: 'Set-Cookie', part: 'taken' } },
  ];
  const rules = [
    { match: only('b.localhost'), request: [reading('X-Auth', '{{var.auth}}')] },
    { match: only('b.localhost'), request: [reading('X-Sid', '{{var.sid}}')] },
    { request: [reading('X-Anywhere', '{{var.auth}}')] },
    { match: only('a.localhost'), request: [set('Authorization', 'edited')] },
  ];
  await tap.setProfiles([{ variables, rules }]);
  expect(statesOf(await statuses(tap))).toEqual(['off', 'off', 'invalid', 'active']);
  const [source, subdomain, local] = [
    await tap.openTab(server.A),
    await tap.openTab(server.origin('sub.a')),
    await tap.openTab(server.B),
  ];
  server.route('/login', { headers: { 'set-cookie': ['other=1; Max-Age=0', 'taken=s1; Max-Age=0'] } });
  await source.fetch('/login', { headers: { Authorization: 'one' } });
  await expect.poll(() => sent(local, server)).toMatchObject({ 'x-auth': 'one', 'x-sid': 's1' });

  const worker = `onconnect = () => fetch('/call', { headers: { Authorization: 'shared' } })`;
  server.route('/shared.js', { headers: { 'content-type': 'text/javascript' }, body: worker });
  await source.page.evaluate(() => void Object.assign(window, { worker: new SharedWorker('/shared.js') }));
  await expect.poll(() => sent(local, server)).toMatchObject({ 'x-auth': 'shared' });

  // The event has to wake Chromium's worker.
  await tap.stopWorker();
  await source.fetch('/call', { headers: { Authorization: 'two' } });
  await expect.poll(() => sent(local, server)).toMatchObject({ 'x-auth': 'two' });

  await subdomain.fetch('/call', { headers: { Authorization: 'foreign' } });
  server.route('/again', { headers: { 'set-cookie': 'taken=s2; Max-Age=0' } });
  await source.fetch('/again');
  await expect.poll(() => sent(local, server)).toMatchObject({ 'x-sid': 's2' });
  const last = await sent(local, server);
  expect([last['x-auth'], last['x-anywhere']]).toEqual(['two', undefined]);
});

test('no secret reaches the profile folder, and none outlasts the browser', async ({ tap, server }) => {
  const [plain, given, typed, taken] = ['qzjxkvwpfq', 'zqvjwxgkbz', 'jqwzkxvmhj', 'xjzvqwkdcx'];
  const variables = [
    { name: 'plain', value: plain },
    { name: 'given', secret: true, value: given },
    { name: 'typed', secret: true },
    { name: 'taken', from: { host: 'a.localhost', header: 'X-Source' } },
  ];
  const rules = variables.map(({ name }) => ({ request: [reading(`X-${name}`, `{{var.${name}}}`)] }));
  await tap.setProfiles([{ match: only('b.localhost'), variables, rules }]);
  await tap.send('setVariable', { name: 'typed', value: typed, undoable: true });
  const tab = await tap.openTab(server.A, {});
  await tab.fetch('/source', { headers: { 'X-Source': taken } });
  await expect
    .poll(() => sent(tab, server, `${server.B}/sent`))
    .toMatchObject({ 'x-plain': plain, 'x-given': given, 'x-typed': typed, 'x-taken': taken });
  await tap.quit();

  expect(await filesHolding(tap, plain), 'the search finds what is stored').not.toEqual([]);
  for (const secret of [given, typed, taken]) {
    for (const encoding of ['utf8', 'utf16le'])
      expect(await filesHolding(tap, Buffer.from(secret, encoding))).toEqual([]);
  }
  await tap.launch({ installed: true });
  expect(statesOf(await statuses(tap))).toEqual(['active', 'off', 'off', 'off']);
});

test('a value that a private window’s traffic carries is not taken', async ({ tap, server }) => {
  await allowPrivateWindows(tap);
  const from = (header) => ({ name: header, from: { host: 'a.localhost', side: 'response', header } });
  const rules = ['X-Private', 'X-Open'].map((name) => ({ request: [reading(name, `{{var.${name}}}`)] }));
  await tap.setProfiles([{ match: only('b.localhost'), variables: [from('X-Private'), from('X-Open')], rules }]);
  const tab = await tap.openTab();
  server.page('/private', '<img src="/loaded">', { 'x-private': '1' });
  server.page('/open', '', { 'x-open': '1' });
  const open = async (url) => (await browser.windows.create({ incognito: true, url })).id;
  const windowId = await tap.run(open, `${server.A}/private`);
  await expect.poll(() => server.count('/loaded')).toBe(1);
  await tab.page.goto(`${server.A}/open`);
  await expect.poll(async () => statesOf(await statuses(tap))).toEqual(['off', 'active']);
  await tap.run((id) => browser.windows.remove(id), windowId);
});
