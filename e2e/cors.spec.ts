import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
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
  expect((await tab.entry('/api', { method: 'OPTIONS' })).notes.join()).toContain('no Access-Control-Allow-Origin');
  await tab.set({ cors: true });
  expect((await tab.fetch(`${server.B}/api`, PATCH)).status).toBe(200);
  // Chromium has to meet a header's name before its rules can list it.
  await tab.entry('/api', { method: 'PATCH' });
  expect((await tab.fetch(`${server.B}/api`, PATCH)).headers['x-answer']).toBe('42');
  expect(JSON.stringify((await tab.log()).map(({ notes }) => notes))).not.toMatch(/try again/i);
  const novel = () => tab.fetch(`${server.B}/api`, { ...PATCH, headers: { 'X-Novel': '1' } });
  if (!tap.isFirefox) {
    expect(await novel()).toEqual({ failed: true });
    await expect.poll(async () => (await tab.log()).flatMap(({ notes }) => notes).join()).toContain('allow it now');
  }
  expect((await novel()).status).toBe(200);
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
  expect((await tab.entry('/api', { method: 'OPTIONS' })).notes.join()).toContain('answered the preflight with 405');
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

/** Runs in a page: calls from a sandboxed frame, whose origin is opaque, and gives the status or `failed`. */
function callFromSandbox(url, method) {
  return new Promise((done) => {
    addEventListener('message', ({ data }) => done(data), { once: true });
    const frame = document.createElement('iframe');
    frame.sandbox = 'allow-scripts';
    frame.srcdoc = `<script>fetch('${url}', { method: '${method}' }).then((r) => r.status, () => 'failed').then((result) => parent.postMessage(result, '*'))</script>`;
    document.body.append(frame);
  });
}

test('cors breaks no call that works without it, whoever asks and in whatever order', async ({ tap, serve }) => {
  const [server, neighbour] = [await serve(), await serve()];
  const allowing = (answer) => (request) => ({
    headers: {
      'access-control-allow-origin': answer(request),
      'access-control-allow-methods': 'PUT',
      'access-control-allow-credentials': 'true',
      'access-control-max-age': '0',
    },
  });
  server.route(
    '/any',
    allowing(() => '*'),
  );
  server.route(
    '/echo',
    allowing(({ headers }) => headers.origin),
  );
  server.route(
    '/own',
    allowing(() => server.A),
  );
  server.route('/hop', (request) => {
    const { headers } = allowing(() => request.headers.origin)(request);
    const location = server.C + request.url.split('?')[1];
    return request.method === 'OPTIONS' ? { headers } : { status: 307, headers: { ...headers, location } };
  });
  await tap.setRules({ match: { urls: [{ host: 'moved.localhost' }] }, redirect: { origin: server.C } });
  const tab = await tap.openTab(server.A, {});
  const status = async (url, init) => (await tab.fetch(url, init)).status ?? 'failed';
  const inFrame = async (origin, url, method) => {
    await tab.embed('iframe', `${origin}/frame`);
    const frame = tab.page.frames().findLast((each) => each.url() === `${origin}/frame`);
    return frame.evaluate(
      (url, method) =>
        fetch(url, { method }).then(
          ({ status }) => status,
          () => 'failed',
        ),
      url,
      method,
    );
  };
  const callers = {
    sandbox: (path, method) => tab.page.evaluate(callFromSandbox, server.C + path, method),
    page: (path, method) => status(server.C + path, { method }),
    redirected: (path, method) => status(`${server.B}/hop?${path}`, { method }),
    rule: (path, method) => status(server.origin('moved') + path, { method }),
    otherPort: (path, method) => inFrame(neighbour.A, server.C + path, method),
    otherHost: (path, method) => inFrame(server.B, server.C + path, method),
    pageAgain: (path, method) => status(server.C + path, { method }),
  };
  const calls = ['/any', '/echo', '/own'].flatMap((path) =>
    Object.keys(callers).flatMap((caller) => ['GET', 'PUT'].map((method) => [caller, path, method])),
  );
  const working = async (tried) => {
    const found = [];
    for (const call of tried) if ((await callers[call[0]](call[1], call[2])) === 200) found.push(call);
    return found;
  };
  const without = await working(calls);
  expect(without.length).toBeGreaterThan(25);
  await tab.page.reload();
  await tab.set({ cors: true });
  expect(await working(without)).toEqual(without);
  await tab.page.reload();
  expect(await working(without.toReversed())).toEqual(without.toReversed());
});

test('a sandboxed frame gains nothing from cors, and takes nothing from the page', async ({ tap, server }) => {
  server.route('/api', api(204));
  const tab = await tap.openTab(server.A, { cors: true });
  expect(await tab.page.evaluate(callFromSandbox, `${server.B}/api`, 'GET')).toBe('failed');
  await tab.entry('/api');
  expect((await tab.fetch(`${server.B}/api`)).status).toBe(200);
});

test('a call that failed before cors was switched on works at its next try', async ({ tap, server }) => {
  const answering = (origin) => ({ headers: { 'access-control-allow-origin': origin } });
  server.route('/any', answering('*'));
  server.route('/port', answering('http://a.localhost:1'));
  server.route('/hop', { status: 302, headers: { location: `${server.origin('d')}/bare`, ...answering('*').headers } });
  const calls = [
    [`${server.B}/any`, { credentials: 'include' }],
    [`${server.origin('e')}/any`, PATCH],
    [`${server.C}/port`],
    [`${server.origin('f')}/hop`],
  ];
  const tab = await tap.openTab(server.A, {});
  for (const call of calls) expect(await tab.fetch(...call), call[0]).toEqual({ failed: true });
  await tab.entry('/bare');
  await tab.set({ cors: true });
  for (const call of calls) expect((await tab.fetch(...call)).status, call[0]).toBe(200);
});

test('cors works on a file, for as long as the tab shows one', async ({ tap, server, scratch }) => {
  server.route('/api', api(204));
  const file = pathToFileURL(join(scratch, 'page.html'));
  await writeFile(file, '<!doctype html><title>File</title>');
  const tab = await tap.openTab(file.href, {});
  const call = async () => (await tab.fetch(`${server.B}/api`, { ...PATCH, headers: { Authorization: 'x' } })).status;
  expect(await call()).toBeUndefined();
  await tab.set({ cors: true });
  expect(await call()).toBe(200);
  await tab.page.goto(server.A);
  await tab.log();
  expect([await call(), await tab.page.evaluate(callFromSandbox, `${server.B}/api`, 'GET')]).toEqual([
    undefined,
    'failed',
  ]);
  await tab.page.goto(file.href);
  await expect.poll(call).toBe(200);
});

test('a call that a rule sends to a local server is readable at the first try', async ({ tap, server, serve }) => {
  const local = await serve();
  local.route('/bare', api(204));
  local.route('/open', { headers: { 'access-control-allow-origin': '*' } });
  await tap.setRules({
    match: { urls: [{ host: 'b.localhost' }] },
    redirect: { origin: `http://localhost:${local.port}` },
  });
  for (const [path, method] of ['/bare', '/open'].flatMap((path) => [
    [path, 'POST'],
    [path, 'PUT'],
  ])) {
    const tab = await tap.openTab(server.A, { cors: true });
    const init = { method, body: '{}', headers: { 'Content-Type': 'application/json' } };
    expect((await tab.fetch(server.B + path, init)).status, `${method} ${path}`).toBe(200);
    expect(local.last(path).method).toBe(method);
  }
});
