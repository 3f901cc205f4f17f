import { expect, set, statesOf, test } from './harness/test.ts';

test('a block stops the request, and the log and explain name the rule', async ({ tap, server }) => {
  await tap.setRules({ name: 'No ads', match: { urls: [{ contains: '/ads' }] }, block: true });
  const tab = await tap.openTab(server.A, {});
  expect([await tab.fetch('/ads'), server.count('/ads'), (await tab.fetch('/news')).status]).toEqual([
    { failed: true },
    0,
    200,
  ]);
  expect(await tab.entry('/ads')).toMatchObject({
    edited: true,
    rules: [{ name: 'No ads' }],
    notes: ['No ads: Blocked by this rule.'],
  });
  expect(await tap.send('explain', { url: `${server.A}/ads` })).toMatchObject({ block: true, redirect: null });
});

test('a redirect replaces the whole URL, with a wildcard’s stars or a regex’s groups', async ({ tap, server }) => {
  await tap.setRules(
    {
      match: { urls: [{ wildcard: `${server.A}/old/*/x/*` }, { regex: '/v(\\d+)/(\\w+)' }] },
      redirect: { url: `${server.A}/new/$2/$1?$$1` },
    },
    { match: { urls: [{ contains: 'blocked' }] }, block: true },
  );
  const tab = await tap.openTab(server.A, {});
  for (const [path, target] of [
    ['/old/One/x/Two', '/new/Two/One?$1'],
    ['/api/v12/Users?dropped', '/new/Users/12?$1'],
  ]) {
    expect((await tab.fetch(path)).url).toBe(server.A + target);
    expect((await tap.send('explain', { url: server.A + path })).redirect).toBe(server.A + target);
  }
  expect(await tab.fetch('/v1/blocked')).toEqual({ failed: true });
  expect(await tab.entry('/old/One/x/Two')).toMatchObject({ edited: true, redirectUrl: `${server.A}/new/Two/One?$1` });
  expect(server.requests.filter(({ path }) => !path.startsWith('/new/')).map(({ path }) => path)).toEqual(['/']);
});

test('where two redirects match, the later wins, and the request stays at its target', async ({ tap, server }) => {
  const redirect = (pattern, origin) => ({ match: { urls: [pattern] }, redirect: { origin } });
  const statuses = await tap.setRules(
    redirect({ regex: '/v\\d+/' }, server.B),
    redirect({ contains: '/auth' }, server.C),
  );
  expect(statuses.map(({ state }) => state)).toEqual(['active', 'active']);
  expect((await tap.openTab(`${server.A}/v1/auth`)).page.url()).toBe(`${server.C}/v1/auth`);
  expect((await tap.openTab(`${server.C}/v1/users`)).page.url()).toBe(`${server.B}/v1/users`);
});

test('a redirect that a request is already at leaves other rules’ exclusions in force', async ({ tap, server }) => {
  await tap.setRules(
    { match: { excludeUrls: [{ contains: '/skip' }] }, request: [set('X-T', '1')] },
    { redirect: { origin: server.A } },
  );
  for (const path of ['/skip', '/other']) await tap.openTab(server.B + path);
  expect(server.requests.map(({ host, headers }) => [host.split('.')[0], headers['x-t']])).toEqual([
    ['a', undefined],
    ['a', '1'],
  ]);
});

test('a redirect with groups that a request is already at keeps an earlier block off it', async ({ tap, server }) => {
  const statuses = await tap.setRules(
    { match: { urls: [{ contains: '/users' }] }, block: true },
    { match: { urls: [{ wildcard: '*/api/*' }] }, redirect: { url: `${server.A}/api/$2` } },
  );
  expect(statesOf(statuses)).toEqual(['active', 'active']);
  const tab = await tap.openTab(server.A);
  expect([(await tab.fetch('/api/users')).status, await tab.fetch('/users')]).toEqual([200, { failed: true }]);
});

test('a redirect with groups never lets an excluded edit through', async ({ tap, server }) => {
  const token = { match: { excludeUrls: [{ regex: '/v\\d+/' }] }, request: [set('X-Token', '1')] };
  const redirect = { match: { urls: [{ wildcard: '*/api/*' }] }, redirect: { url: `${server.A}/api/$2` } };
  const tab = await tap.openTab(server.A);
  const sent = async (path) => (await tab.fetch(path)) && server.last(path).headers['x-token'];
  const [, { state, message }] = await tap.setRules(token, redirect);
  expect([await sent('/api/v1/users'), await sent('/api/users')]).toEqual([undefined, '1']);
  if (!tap.isFirefox) expect([state, message]).toEqual(['unsupported', expect.stringContaining('own target')]);

  const excludeUrls = [{ host: 'a.localhost' }];
  expect(statesOf(await tap.setRules(token, { ...redirect, match: { ...redirect.match, excludeUrls } }))).toEqual([
    'active',
    'active',
  ]);
  expect(await sent('/api/v1/users')).toBeUndefined();
});

test('a redirect that would loop is reported when saved, and not applied', async ({ tap, server }) => {
  const redirect = (from, to) => ({ match: { urls: [{ wildcard: `${from}/*` }] }, redirect: { url: to } });
  const [self, there, back] = await tap.setRules(
    redirect(server.A, `${server.A}/$1?x=1`),
    redirect(server.B, `${server.C}/$1`),
    redirect(server.C, `${server.B}/$1`),
  );
  expect([self.state, there.state, back.state]).toEqual(['invalid', 'active', 'invalid']);
  expect(self.message).toContain('loop');
  expect((await tap.openTab(`${server.A}/page`)).page.url()).toBe(`${server.A}/page`);
});

test('an API sent to another origin keeps its path, gets its token from a rule there, and is readable with cors', async ({
  tap,
  server,
  serve,
}) => {
  const local = await serve();
  local.route('/api/users', { body: 'local' });
  const [redirect] = await tap.setRules(
    { match: { urls: [{ host: 'b.localhost' }] }, redirect: { origin: local.C } },
    { match: { urls: [{ host: 'c.localhost' }] }, request: [set('Authorization', 'Bearer rule')] },
  );
  expect(redirect).toMatchObject({ state: 'active', message: expect.stringContaining('Authorization') });
  const tab = await tap.openTab(server.A, {});
  const call = () =>
    tab.fetch(`${server.B}/api/users?page=2`, {
      method: 'POST',
      credentials: 'include',
      headers: { Authorization: 'Bearer page' },
    });
  expect(await call()).toEqual({ failed: true });
  await tab.set({ cors: true });
  expect(await call()).toMatchObject({ status: 200, body: 'local' });
  expect(local.requests.at(-1)).toMatchObject({
    method: 'POST',
    url: '/api/users?page=2',
    headers: { authorization: 'Bearer rule' },
  });
  expect(server.count('/api/users')).toBe(0);
});
