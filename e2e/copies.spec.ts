import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { brotliCompressSync } from 'node:zlib';
import { expect, set, test } from './harness/test.ts';

/** Runs a copied command, which the shell reads as it would a paste. */
async function runCurl(command, more = '') {
  const running = promisify(execFile)('sh');
  running.child.stdin.end(`${command} --noproxy '*' --silent --show-error --max-time 10 ${more}\n`);
  return (await running).stdout;
}

const runFetch = (tab, call) => tab.page.evaluate(`${call.slice(0, -1)}.then((response) => response.text())`);

async function copiesOf(tab, path, credentials = true) {
  const { id } = await tab.entry(path);
  const copy = (format) => tab.tap.send('exportLog', { tabId: tab.id, format, id, credentials });
  return { curl: await copy('curl'), fetch: await copy('fetch') };
}

test('copies replay any value as text; credentials stay off the screen and out of copies until asked for', async ({
  tap,
  server,
}) => {
  const hostile = `it's "$(touch x)" \`y\` \\ !é`;
  const tab = await tap.openTab(server.A, {
    rules: [{ request: [set('X-Odd', hostile), set('X-Empty', ''), set('Authorization', 'Bearer hush')] }],
  });
  await tab.fetch("/api?a[0]='1'&access_token=hush", { method: 'PUT' });
  await tab.entry('/api');
  const ui = await tap.openInspector(tab);
  await ui.click('.request @ /api');
  await ui.shows(hostile, '.detail');
  await ui.page.evaluate(() =>
    addEventListener(
      'paste',
      (event) => Object.assign(window, { pasted: event.clipboardData.getData('text/plain') }) && event.preventDefault(),
    ),
  );
  const copy = async (kind, toast) => {
    await ui.click(`button @ Copy as ${kind}`);
    await ui.shows(toast, '.toast');
    await ui.click('.toast button @ Close');
    await ui.click('.search');
    await ui.pressPaste();
    return ui.page.evaluate(() => window.pasted);
  };
  const har = async () => JSON.parse(await ui.download(() => ui.click('button @ Export HAR'))).log;
  expect(await ui.page.evaluate(() => document.body.innerHTML)).not.toContain('hush');
  expect(await copy('cURL', 'left out')).not.toContain('hush');
  expect(JSON.stringify(await har())).not.toContain('hush');

  await ui.click('button @ Show credentials');
  await ui.shows('Bearer hush', '.detail');
  const sent = server.last('/api');
  await runCurl(await copy('cURL', 'included'));
  expect([server.count('/api'), server.last('/api').url, server.last('/api').method]).toEqual([2, sent.url, 'PUT']);
  expect(server.last('/api').headers).toMatchObject({ 'x-odd': hostile, 'x-empty': '', authorization: 'Bearer hush' });
  await (await tap.openTab(server.A)).page.evaluate(`${(await copy('fetch', 'included')).slice(0, -1)}.then(() => 0)`);
  expect([server.count('/api'), server.last('/api').headers['x-odd']]).toEqual([3, hostile]);
  expect(await har()).toMatchObject({
    version: '1.2',
    entries: [{ request: { method: 'PUT' }, response: { status: 200 } }],
  });
});

/** Sends a body that is described in data, and returns what the server got from it and from both of its copies. */
async function replay(tab, server, path, described) {
  await tab.page.evaluate(
    async (path, { text, bytes, query, form, file, type }) => {
      const data = new FormData();
      for (const [name, value] of form ?? []) data.append(name, value);
      if (file) data.append('upload', new File([file], 'a.txt'));
      const body = text ?? (bytes ? new Uint8Array(bytes) : query ? new URLSearchParams(query) : data);
      await (await fetch(path, { method: 'POST', body, headers: type ? { 'content-type': type } : {} })).text();
    },
    path,
    described,
  );
  const copies = await copiesOf(tab, path);
  await runCurl(copies.curl);
  await runFetch(tab, copies.fetch);
  const seen = server.requests.filter((request) => request.path === path);
  expect(seen).toHaveLength(3);
  const received = seen.map(async ({ headers, body }) => ({ type: headers['content-type'], body: await body() }));
  return { ...copies, received: await Promise.all(received) };
}

test('both copies send a body again, byte for byte', async ({ tap, server }) => {
  const tab = await tap.openTab(server.A, {});
  const bodies = {
    json: { text: JSON.stringify({ a: `it's "$(echo x)" \\ 中 %s` }, null, 1), type: 'application/json' },
    at: { text: '@no-such-file' },
    controls: { text: '-a\r\n\t\u00001%d\\n\n' },
    marked: { text: '\ufeffa' },
    untyped: { bytes: [104, 105] },
    largest: { bytes: Array.from({ length: 65_536 }, (_, index) => index % 256), type: 'application/octet-stream' },
    empty: { bytes: [] },
  };
  for (const [name, described] of Object.entries(bodies)) {
    const { curl, received } = await replay(tab, server, `/${name}`, described);
    expect.soft(received[0].body.equals(Buffer.from(described.text ?? described.bytes)), name).toBe(true);
    expect.soft(received.slice(1), name).toEqual([received[0], received[0]]);
    // Chromium reports an empty body as one that it cannot read.
    if (name !== 'empty') expect.soft(curl, name).not.toMatch(/^#/);
  }
  expect(JSON.stringify(await tab.log())).not.toContain('no-such-file');
  for (const credentials of [true, false]) {
    const har = await tap.send('exportLog', { tabId: tab.id, format: 'har', credentials });
    expect(har.includes('no-such-file')).toBe(credentials);
  }
  for (const copy of Object.values(await copiesOf(tab, '/at', false))) {
    expect(copy).toContain('counts as a credential');
    expect(copy).not.toContain('no-such-file');
  }
});

test('forms are sent again field for field, and a copy says what it lacks', async ({ tap, server }) => {
  const tab = await tap.openTab(server.A, {});
  const fields = [
    ['z', '@a &=+%;中'],
    ['a[]', '1'],
    ['a[]', '<2\r\n3'],
    ['empty', ''],
  ];
  for (const kind of ['query', 'form']) {
    for (const { type, body } of (await replay(tab, server, `/${kind}`, { [kind]: fields })).received) {
      const form = await new Response(body, { headers: { 'content-type': type } }).formData();
      expect.soft([...form].sort(), kind).toEqual(fields.toSorted());
    }
  }
  const large = await replay(tab, server, '/large', { text: 'x'.repeat(65_537) });
  const upload = await replay(tab, server, '/upload', { form: fields, file: 'contents' });
  for (const format of ['curl', 'fetch']) {
    expect.soft(large[format]).toMatch(/^(?:#|\/\/) .*over 64 KB/);
    expect.soft(upload[format]).toMatch(/^(?:#|\/\/) .*a file/);
  }
});

test('a copy leaves encodings, the connection and the cache to whatever runs it', async ({ tap, serve }) => {
  for (const secure of [false, true]) {
    const server = await serve({ secure });
    server.route('/packed', ({ headers }) => {
      const caching = { etag: '"1"', 'cache-control': 'no-cache' };
      if (headers['if-none-match']) return { status: 304, headers: caching };
      if (!headers['accept-encoding']?.includes('br')) return { headers: caching, body: 'whole' };
      return { headers: { ...caching, 'content-encoding': 'br' }, body: brotliCompressSync('whole') };
    });
    const tab = await tap.openTab(server.A, {});
    await tab.fetch('/packed');
    await tab.fetch('/packed');
    // Chromium caches nothing from a server whose certificate it does not trust.
    if (!secure) expect(server.last('/packed').headers['if-none-match']).toBe('"1"');
    await expect.poll(async () => (await tab.log()).filter(({ url }) => url.endsWith('/packed')).length).toBe(2);
    const copies = await copiesOf(tab, '/packed');
    expect(copies.curl).not.toMatch(/'(?:accept-encoding|connection|host|te):/i);
    expect(await runCurl(copies.curl, '--insecure')).toBe('whole');
    expect(server.last('/packed').httpVersion).toBe(secure ? '2.0' : '1.1');
    expect(await runFetch(tab, copies.fetch)).toBe('whole');
  }
});

test('a copied call to another origin has the same cookies and referrer, and no preflight', async ({ tap, serve }) => {
  const [site, api] = [await serve(), await serve()];
  const page = site.origin('copies');
  api.route('/me', {
    headers: { 'access-control-allow-origin': page, 'access-control-allow-credentials': 'true' },
    body: 'me',
  });
  site.page('/app', '', { 'set-cookie': 'sid=1' });
  const tab = await tap.openTab(`${page}/app`, {});
  for (const [init, cookie] of [
    [{ credentials: 'include', referrerPolicy: 'unsafe-url' }, 'sid=1'],
    [{ method: 'POST', body: 'a', referrerPolicy: 'no-referrer' }, undefined],
  ]) {
    await tab.fetch(`${api.origin('copies')}/me`, init);
    const sent = api.last('/me');
    await tab.entry('/me', { method: sent.method });
    expect(await runFetch(tab, (await copiesOf(tab, '/me')).fetch)).toBe('me');
    expect([sent.headers.cookie, api.last('/me').headers]).toEqual([cookie, sent.headers]);
  }
  expect(api.requests.map(({ method }) => method)).toEqual(['GET', 'GET', 'POST', 'POST']);
});
