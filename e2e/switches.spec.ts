import { expect, test } from './harness/test.ts';

const PATCH = {
  method: 'PATCH',
  credentials: 'include',
  body: '{}',
  headers: { 'Content-Type': 'application/json', Authorization: 'Bearer x', 'X-Custom': '1' },
};
const api =
  (preflightStatus) =>
  ({ method }) =>
    method === 'OPTIONS' ? { status: preflightStatus } : { headers: { 'x-answer': '42' } };

test('cors lets a credentialed PATCH through a bare preflight, with readable headers', async ({ tap, server }) => {
  server.route('/api', api(204));
  const tab = await tap.openTab(server.A, {});
  expect(await tab.fetch(`${server.B}/api`, PATCH)).toEqual({ failed: true });
  expect((await tab.entry('/api', { method: 'OPTIONS' })).notes.join()).toContain('Switch on CORS');
  await tab.set({ cors: true });
  let result = await tab.fetch(`${server.B}/api`, PATCH);
  // Chromium meets the request's header name on the first try, and the response's on the second.
  for (const lesson of tap.isFirefox ? [] : ['They allow it now', 'Try again to read']) {
    await expect.poll(async () => (await tab.log()).flatMap(({ notes }) => notes).join()).toContain(lesson);
    result = await tab.fetch(`${server.B}/api`, PATCH);
  }
  expect(result).toMatchObject({ status: 200, headers: { 'x-answer': '42' } });
  expect(server.last('/api').headers.origin).toBe(server.A);
  expect((await tab.entry('/api', { method: 'PATCH' })).rules).toEqual([{ id: 'cors', name: 'CORS' }]);
  await tab.fetch('/own', { method: 'POST' });
  expect((await tab.entry('/own')).edited).toBe(false);
});

test('the log explains a refused preflight, and a real 404 stays one', async ({ tap, server }) => {
  server.route('/api', api(405));
  server.route('/missing', { status: 404 });
  const tab = await tap.openTab(server.A, { cors: true });
  expect(await tab.fetch(`${server.B}/api`, PATCH)).toEqual({ failed: true });
  expect((await tab.entry('/api', { method: 'OPTIONS' })).notes.join()).toContain(
    'refused the preflight with status 405',
  );
  expect((await tab.fetch(`${server.B}/missing`)).status).toBe(404);
});

test('cors belongs to one tab and one origin: others gain nothing and lose nothing', async ({ tap, server, serve }) => {
  server.route('/api', api(204));
  server.route('/public', { headers: { 'access-control-allow-origin': '*' } });
  const tab = await tap.openTab(server.A, { cors: true });
  const reach = async (from) => [
    (await from.fetch(`${server.C}/api`, { method: 'PUT' })).status,
    (await from.fetch(`${server.C}/public`)).status,
  ];
  expect(await reach(tab)).toEqual([200, 200]);
  expect(await reach(await tap.openTab(server.A))).toEqual([undefined, 200]);
  for (const origin of [server.B, server.origin('sub.a'), (await serve()).A]) {
    await tab.page.goto(origin);
    await tab.log();
    expect(await reach(tab), origin).toEqual([undefined, 200]);
  }
  await tab.page.goto(server.A);
  await expect.poll(async () => (await tab.fetch(`${server.C}/public`, { credentials: 'include' })).status).toBe(200);
  await tab.set({ cors: false });
  expect(await reach(tab)).toEqual([undefined, 200]);
});

test('a setting switches cors on whenever listening starts', async ({ tap, server }) => {
  await tap.send('setSettings', { corsOnListen: true });
  const tab = await tap.openTab(server.A, {});
  expect((await tab.fetch(`${server.B}/api`)).status).toBe(200);
});

test('frames lets this tab frame a page that forbids it; top pages and other policies stand', async ({
  tap,
  server,
}) => {
  const inline = (path) => `<script>document.write('<img src="${path}">')</script>`;
  const strict = { 'x-frame-options': 'DENY', 'content-security-policy': "frame-ancestors 'none'; script-src 'self'" };
  server.page('/strict', `<img src="/loaded">${inline('/inline-ran')}`, strict);
  server.page('/plain', inline('/plain-ran'), { 'content-security-policy': "script-src 'self'" });
  await (await tap.openTab(server.A, {})).embed('iframe', `${server.C}/strict`);
  expect(server.count('/loaded')).toBe(0);
  const tab = await tap.openTab(server.A, { frames: true });
  await tab.embed('iframe', `${server.C}/strict`);
  await tab.embed('iframe', `${server.C}/plain`);
  const ran = tap.isFirefox ? 0 : 1;
  expect(['/loaded', '/inline-ran', '/plain-ran'].map(server.count)).toEqual([1, ran, 0]);
  expect((await tab.entry('/strict')).notes.join().includes('whole Content-Security-Policy')).toBe(!tap.isFirefox);
  expect((await (await tap.openInspector(tab)).text()).includes('whole Content-Security-Policy')).toBe(!tap.isFirefox);
  await tab.page.goto(`${server.C}/strict`);
  expect(server.count('/inline-ran')).toBe(ran);
});

test('disable cache sends every request to the server', async ({ tap, server }) => {
  server.route('/cached', { headers: { 'cache-control': 'max-age=600' } });
  const tab = await tap.openTab(server.A, {});
  const loadTwice = async () => (await tab.fetch('/cached')) && (await tab.fetch('/cached')) && server.count('/cached');
  expect(await loadTwice()).toBe(1);
  await tab.set({ noCache: true });
  expect(await loadTwice()).toBe(3);
});
