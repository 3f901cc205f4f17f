import { append, expect, remove, set, statesOf, test } from './harness/test.ts';

test('a rule without filters reaches navigations, fetches, images, frames and WebSockets', async ({ tap, server }) => {
  await tap.setRules({ request: [set('X-T', '1')] });
  const tab = await tap.openTab(`${server.A}/page`);
  await tab.fetch('/fetch');
  await tab.embed('img', `${server.B}/image`);
  await tab.embed('iframe', `${server.B}/frame`);
  await tab.socket(`${server.B}/socket`);
  for (const path of ['/page', '/fetch', '/image', '/frame', '/socket'])
    expect(server.last(path).headers['x-t'], path).toBe('1');
});

test('after disabling, deleting or pausing, the very next request is clean', async ({ tap, server }) => {
  const rule = { request: [set('X-T', '1')] };
  const tab = await tap.openTab(server.A);
  const ways = [
    () => tap.setRules({ ...rule, enabled: false }),
    () => tap.setProfiles([{ enabled: false, rules: [rule] }]),
    () => tap.setRules(),
    () => tap.send('setPaused', { paused: true }),
  ];
  for (const switchOff of ways) {
    await tap.setRules(rule);
    await tab.fetch('/on');
    expect(server.last('/on').headers['x-t']).toBe('1');
    await tap.stopWorker();
    await switchOff();
    await tab.fetch('/off');
    expect(server.last('/off').headers['x-t']).toBeUndefined();
  }
  expect(await tap.send('getStatus')).toEqual({
    paused: true,
    rules: [{ name: '', state: 'off', message: 'Paused.' }],
  });
});

test('refused regexes each get a message, and leave a good rule alone', async ({ tap, server }) => {
  const bad = ['(?!x)', '.{1000,}', '(', '(a)\\1'].map((regex) => ({
    match: { urls: [{ regex }] },
    request: [set('X-Bad', '1')],
  }));
  const [good, ...others] = await tap.setRules({ request: [set('X-Good', '1')] }, ...bad);
  await tap.openTab(`${server.A}/page`);
  expect([good.state, server.last('/page').headers['x-good']]).toEqual(['active', '1']);
  const chromiumOnly = tap.isFirefox ? 'active' : 'unsupported';
  expect(statesOf(others)).toEqual([chromiumOnly, chromiumOnly, 'invalid', 'invalid']);
  const messages = others.filter(({ state }) => state !== 'active').map(({ message }) => message);
  expect(new Set(messages.filter(Boolean)).size).toBe(messages.length);
  expect(server.last('/page').headers['x-bad']).toBe(tap.isFirefox ? '1' : undefined);
});

test('names are trimmed; a space in a name or a line break in a value is invalid', async ({ tap, server }) => {
  const statuses = await tap.setRules(
    ...[set(' X-T ', '1'), set('X V', '1'), set('X-W', 'a\r\nX-Smuggled: 1')].map((edit) => ({ request: [edit] })),
  );
  await tap.openTab(`${server.A}/page`);
  expect(statesOf(statuses)).toEqual(['active', 'invalid', 'invalid']);
  expect(Object.keys(server.last('/page').headers).filter((name) => name.startsWith('x'))).toEqual(['x-t']);
});

test('set leaves one value, an empty value is sent, remove removes, and values go out as UTF-8', async ({
  tap,
  server,
}) => {
  const long = 'v'.repeat(60_000);
  server.route('/fetch', { headers: { 'x-twice': ['1', '2'], 'x-gone': '1' } });
  await tap.setRules({
    request: [
      set('accept-language', 'xx'),
      set('X-E', ''),
      remove('Referer'),
      set('X-U', 'é中 {{uuid}}'),
      set('X-Long', long),
    ],
    response: [set('X-Twice', '3'), remove('X-Gone'), set('X-E', ''), set('X-U', 'é')],
  });
  const { headers } = await (await tap.openTab(server.A)).fetch('/fetch');
  expect(server.last('/fetch').headers).toMatchObject({
    'accept-language': 'xx',
    'x-e': '',
    'x-u': 'é中 {{uuid}}',
    'x-long': long,
  });
  expect(server.last('/fetch').headers.referer).toBeUndefined();
  expect(headers).toMatchObject({ 'x-twice': '3', 'x-e': '', 'x-u': 'Ã©' });
  expect(headers['x-gone']).toBeUndefined();
});

test('appending to a custom request header keeps the page’s value, or is unsupported', async ({ tap, server }) => {
  const [status] = await tap.setRules({ request: [append('X-L', 'b')] });
  await (await tap.openTab(server.A)).fetch('/fetch', { headers: { 'X-L': 'a' } });
  expect([status.state, server.last('/fetch').headers['x-l']]).toEqual(
    tap.isFirefox ? ['active', 'a, b'] : ['unsupported', 'a'],
  );
});

test('the last set or remove wins, and then every append follows with its separator', async ({ tap, server }) => {
  server.route('/fetch', { headers: { 'set-cookie': 'server=1', 'x-r': 'server' } });
  await tap.setRules(
    {
      request: [append('Accept', 'one'), append('Via', 'lost'), append('Cookie', 'b=2')],
      response: [append('X-R', 'one')],
    },
    {
      request: [set('Accept', 'loser'), set('User-Agent', 'UA'), remove('Via')],
      response: [append('Set-Cookie', 'added=1')],
    },
    {
      request: [set('Accept', 'winner'), set('Cookie', 'a=1'), append('Accept', 'two'), append('User-Agent', 'more')],
      response: [append('X-R', 'two')],
    },
  );
  const tab = await tap.openTab(server.origin('order'));
  const { headers } = await tab.fetch('/fetch');
  expect(server.last('/fetch').headers).toMatchObject({
    accept: 'winner, one, two',
    cookie: 'a=1; b=2',
    'user-agent': 'UA more',
  });
  expect(server.last('/fetch').headers.via).toBeUndefined();
  expect(headers['x-r']).toBe('server, one, two');
  expect((await tab.page.evaluate(() => document.cookie)).split('; ').sort()).toEqual(['added=1', 'server=1']);
});

test('of two profiles the later wins, and their other headers both arrive', async ({ tap, server }) => {
  await tap.setProfiles([1, 2].map((n) => ({ rules: [{ request: [set('X-S', `${n}`), set(`X-${n}`, 'yes')] }] })));
  await tap.openTab(`${server.A}/page`);
  expect(server.last('/page').headers).toMatchObject({ 'x-s': '2', 'x-1': 'yes', 'x-2': 'yes' });
});

test('edits do not follow a redirect out of their rule, nor pile up within it', async ({ tap, server }) => {
  server.route('/start', { status: 302, headers: { location: '/again' } });
  server.route('/again', { status: 302, headers: { location: `${server.B}/outside` } });
  const request = [set('User-Agent', 'UA'), append('Accept', 'x/y'), set('Authorization', 'secret')];
  await tap.setRules({ match: { urls: [{ host: 'a.localhost' }] }, request });
  await tap.openTab(`${server.A}/start`);
  expect(server.last('/again').headers.accept).toBe(server.last('/start').headers.accept);
  expect(server.last('/again').headers).toMatchObject({ 'user-agent': 'UA', authorization: 'secret' });
  const { accept, authorization, 'user-agent': userAgent } = server.last('/outside').headers;
  expect([accept.includes('x/y'), authorization, userAgent.slice(0, 7)]).toEqual([false, undefined, 'Mozilla']);
});

for (const [kind, cacheControl] of [
  ['fresh', 'max-age=600'],
  ['revalidated', 'no-cache'],
]) {
  test(`a response rule shows on the next load of a ${kind} cached response, and so does its removal`, async ({
    tap,
    server,
  }) => {
    server.route('/cached', ({ headers }) =>
      headers['if-none-match']
        ? { status: 304, headers: { etag: '"1"' } }
        : { headers: { 'cache-control': cacheControl, etag: '"1"', 'x-r': 'a' } },
    );
    const tab = await tap.openTab(server.A);
    const load = async (path) => (await tab.fetch(path)).headers['x-r'];
    expect(await load('/cached?before')).toBe('a');
    await tap.setRules({ response: [append('X-R', 'b')] });
    for (const path of ['/cached?before', '/cached?before', '/cached?during', '/cached?during'])
      expect(await load(path), path).toBe('a, b');
    await tap.setRules();
    for (const path of ['/cached?before', '/cached?during']) expect(await load(path), path).toBe('a');
  });
}

test('where an edit can have no effect, a caveat says so', async ({ tap, serve }) => {
  const secure = await serve({ secure: true });
  const tab = await tap.openTab(secure.A, {});
  const [cache, host] = await tap.setRules(
    { response: [set('Cache-Control', 'max-age=5')] },
    { request: [set('Host', 'b.localhost')] },
  );
  await tab.fetch('/h2');
  expect([cache.state, host.state, secure.last('/h2').httpVersion]).toEqual(['active', 'active', '2.0']);
  expect(cache.message).toContain(tap.isFirefox ? 'outlive the rule' : 'no effect');
  expect(secure.last('/h2').host).toBe(tap.isFirefox ? 'b.localhost' : `a.localhost:${secure.port}`);
  expect(host.message.includes('no effect over HTTP/2')).toBe(!tap.isFirefox);
  expect((await tab.entry('/h2')).notes.join().includes('no effect over HTTP/2')).toBe(!tap.isFirefox);
});

test('single cookies are added, changed and dropped, or the rule is unsupported', async ({ tap, server }) => {
  server.route('/fetch', { headers: { 'set-cookie': ['x=1; Path=/', 'y=2; Path=/', 'z=3; Path=/elsewhere'] } });
  const tab = await tap.openTab(server.origin('cookies'));
  await tab.page.evaluate(() => ['a=1', 'b=2', 'keep=0'].map((cookie) => Reflect.set(document, 'cookie', cookie)));
  const part = (edit, name) => ({ ...edit, part: name });
  const statuses = await tap.setRules(
    { request: [part(append('Cookie', '3'), 'c')] },
    { request: [part(set('Cookie', '9'), 'b'), part(remove('Cookie'), 'a')] },
    {
      response: [
        part(remove('Set-Cookie'), 'x'),
        part(set('Set-Cookie', 'new'), 'y'),
        part(set('Set-Cookie', 'new'), 'z'),
      ],
    },
  );
  await tab.fetch('/fetch');
  const cookies = await tab.page.evaluate(() => document.cookie);
  expect(statesOf(statuses)).toEqual(
    tap.isFirefox ? ['active', 'active', 'active'] : ['active', 'unsupported', 'unsupported'],
  );
  expect(server.last('/fetch').headers.cookie).toBe(tap.isFirefox ? 'b=9; keep=0; c=3' : 'a=1; b=2; keep=0; c=3');
  expect(cookies).toBe(`a=1; b=2; keep=0; ${tap.isFirefox ? 'y=new' : 'x=1; y=2'}`);
});

test('one CSP directive is edited and the others hold, or the rule is unsupported', async ({ tap, server }) => {
  server.page('/page', '<script>window.ran = true</script>', {
    'content-security-policy': "connect-src 'none'; script-src 'none'",
  });
  const [status] = await tap.setRules({
    response: [{ ...set('Content-Security-Policy', "'self'"), part: 'connect-src' }],
  });
  const tab = await tap.openTab(`${server.A}/page`);
  expect(status.state).toBe(tap.isFirefox ? 'active' : 'unsupported');
  expect(Boolean((await tab.fetch('/api')).failed)).toBe(!tap.isFirefox);
  expect(await tab.page.evaluate(() => Boolean(window.ran))).toBe(false);
});

test('templates are computed per request in Firefox, and fixed or unsupported in Chromium', async ({ tap, server }) => {
  const template = (name, value) => ({ request: [{ ...set(name, value), template: true }] });
  const [stamp, parts] = await tap.setRules(
    template('X-Id', '{{uuid}} {{timestamp}}'),
    template('X-P', '{{existing_value}}|{{url_path}}|{{url_query.q}}'),
  );
  const tab = await tap.openTab(server.A);
  await tab.fetch('/one?q=a%0D%0Ab', { headers: { 'X-P': 'page' } });
  await tap.stopWorker();
  await tap.send('getStatus');
  await tab.fetch('/two');
  const [one, two] = ['/one', '/two'].map((path) => server.last(path).headers);
  expect(one['x-id']).toMatch(/^[\da-f-]{36} \d{13}$/);
  expect(one['x-id'] === two['x-id']).toBe(!tap.isFirefox);
  expect(stamp.message.includes('when the rule is installed')).toBe(!tap.isFirefox);
  expect([parts.state, one['x-p']]).toEqual(tap.isFirefox ? ['active', 'page|/one|a%0D%0Ab'] : ['unsupported', 'page']);
});

test('a rule switches itself off when it expires, even while the worker is stopped', async ({ tap, server }) => {
  const tab = await tap.openTab(server.A);
  const sent = async () => (await tab.fetch('/fetch')) && server.last('/fetch').headers['x-t'];
  const expiry = Date.now() + 3000;
  await tap.setRules({ expiresAt: new Date(expiry).toISOString(), request: [set('X-T', '1')] });
  expect(await sent()).toBe('1');
  await tap.stopWorker();
  await expect.poll(sent, { timeout: 60_000 }).toBeUndefined();
  expect(Date.now()).toBeGreaterThanOrEqual(expiry);
  await expect
    .poll(async () => (await tap.send('getStatus')).rules[0])
    .toMatchObject({ state: 'off', message: 'Expired.' });
});
