import { expect, remove, set, test } from './harness/test.ts';

const env = (value) => ({ rules: [{ request: [set('X-Env', value)] }] });

test('each tab gets its own rules, and a closed tab leaves nothing', async ({ tap, server }) => {
  const tabs = [
    await tap.openTab(`${server.A}/1`, env('one')),
    await tap.openTab(`${server.A}/2`, env('two')),
    await tap.openTab(`${server.A}/3`),
  ];
  await tap.stopWorker();
  for (const tab of tabs) await tab.page.reload();
  expect(['/1', '/2', '/3'].map((path) => server.last(path).headers['x-env'])).toEqual(['one', 'two', undefined]);
  await tabs[0].page.close();
  await tabs[1].page.reload();
  expect(server.last('/2').headers['x-env']).toBe('two');
  await tap.stopWorker();
  await tabs[1].page.close();
  await expect.poll(() => tap.leftovers()).toEqual([]);
  expect(await tabs[0].log()).toEqual([]);
  await expect(tabs[0].set({ listening: true })).rejects.toThrow('no tab');
});

test('a tab’s rules come after the profiles, rest while it does not listen, and come back', async ({ tap, server }) => {
  await tap.setProfiles([env('profile')]);
  const tab = await tap.openTab(server.A, env('tab'));
  const sent = async () => (await tab.fetch('/fetch')) && server.last('/fetch').headers['x-env'];
  expect(await sent()).toBe('tab');
  await tab.entry('/fetch');
  expect(await tab.set({ listening: false })).toEqual({
    ...env('tab'),
    listening: false,
    cors: false,
    frames: false,
    noCache: false,
    preserveLog: false,
    follow: false,
    workers: false,
  });
  expect([await sent(), await tab.log()]).toEqual(['profile', []]);
  expect((await tap.send('getStatus', { tabId: tab.id })).rules.map(({ state }) => state)).toEqual(['active', 'off']);
  await tab.set({ listening: true });
  expect(await sent()).toBe('tab');
  await tap.send('setPaused', { paused: true });
  expect(await sent()).toBeUndefined();
});

test('a tab’s response edit does not reach another tab through the cache', async ({ tap, server }) => {
  server.route('/cached', { headers: { 'cache-control': 'max-age=600', 'x-r': 'server' } });
  const [own, other] = [
    await tap.openTab(server.A, { rules: [{ response: [remove('X-R')] }] }),
    await tap.openTab(server.A),
  ];
  expect([(await own.fetch('/cached')).headers['x-r'], (await other.fetch('/cached')).headers['x-r']]).toEqual([
    undefined,
    'server',
  ]);
});

test('the button shows ready, listening or unavailable, also after navigation', async ({ tap, server }) => {
  const tab = await tap.openTab(server.A);
  await expect.poll(() => tab.title()).toContain('ready');
  await tab.set({ listening: true });
  expect(await tab.title()).toContain('listening');
  await tap.stopWorker();
  await tab.page.goto(server.B);
  await expect.poll(() => tab.title()).toContain('listening');
  await tab.set({ listening: false });
  expect(await tab.title()).toContain('ready');
  await tap.stopWorker();
  await tab.page.goto(tap.isFirefox ? 'about:blank' : 'chrome://version');
  await expect.poll(() => tab.title()).toContain('unavailable');
  await tab.page.goto(server.A);
  await expect.poll(() => tab.title()).toContain('ready');
});

test('the badge counts profile rules that are on, and shows a pause', async ({ tap }) => {
  const badge = () => tap.run(() => (browser.action ?? browser.browserAction).getBadgeText({}));
  expect(await badge()).toBe('');
  await tap.setRules({ request: [set('A', '1')] }, { request: [set('B', '1')] }, { enabled: false });
  expect(await badge()).toBe('2');
  await tap.send('setPaused', { paused: true });
  expect(await badge()).toBe('II');
});

test('the page’s console hears of listening and of edits: names only, bursts folded, and not when turned off', async ({
  tap,
  server,
}) => {
  const tab = await tap.openTab(server.A);
  const lines = [];
  const hear = (line) => line.includes('[HeaderTap]') && lines.push(line);
  if (tap.isFirefox) {
    // Firefox does not pass a content script's messages to the driver, so they are copied as they are printed.
    await tap.run(
      (tabId) =>
        browser.tabs.executeScript(tabId, {
          code: `window.heard = []; for (const key of ['info', 'groupCollapsed']) console[key] = (...args) => heard.push(args.join(' ')); 0`,
        }),
      tab.id,
    );
  } else {
    const session = await tab.page.createCDPSession();
    session.on('Runtime.consoleAPICalled', ({ args }) => hear(args.map(({ value }) => value).join(' ')));
    await session.send('Runtime.enable');
  }
  const heard = async () =>
    tap.isFirefox ? (await tap.run((tabId) => browser.tabs.executeScript(tabId, { code: 'heard' }), tab.id))[0] : lines;
  await tab.set({ listening: true, rules: [{ request: [set('X-Token', 'hush')] }] });
  await tab.page.evaluate(() => Promise.all(Array.from({ length: 30 }, (_, n) => fetch(`/burst?hush=${n}`))));
  await expect
    .poll(async () => (await heard()).join('\n'))
    .toMatch(/Listening started.*Edited X-Token on GET \S+\/burst ×\d+/s);
  await tab.set({ listening: false });
  await expect.poll(async () => (await heard()).at(-1)).toContain('Listening stopped');
  const count = (await heard()).length;
  expect([count < 10, (await heard()).join().includes('hush')]).toEqual([true, false]);
  await tap.send('setSettings', { consoleMessages: false });
  await tab.set({ listening: true });
  await tab.fetch('/quiet');
  await tab.entry('/quiet');
  await tap.send('setSettings', { consoleMessages: true });
  await tab.set({ listening: false });
  await expect.poll(async () => (await heard()).slice(count)).toEqual([expect.stringContaining('Listening stopped')]);
});

test('profiles reach what a site’s service worker forwards; tab rules do not, and the popup says so', async ({
  tap,
  server,
}) => {
  const body = `oninstall = () => skipWaiting(); onactivate = (e) => e.waitUntil(clients.claim()); onfetch = (e) => e.respondWith(fetch(e.request));`;
  server.route('/worker.js', { headers: { 'content-type': 'text/javascript' }, body });
  await tap.setRules({ match: { pageHosts: ['a.localhost'] }, request: [set('X-Profile', '1')] });
  const tab = await tap.openTab(server.A, env('tab'));
  await tab.page.evaluate(() => navigator.serviceWorker.register('/worker.js').then(() => undefined));
  await expect.poll(() => tab.page.evaluate(() => Boolean(navigator.serviceWorker.controller))).toBe(true);
  const other = await tap.openTab(server.A);
  for (const each of [tab, other]) {
    await each.fetch('/forwarded');
    expect([server.last('/forwarded').headers['x-profile'], server.last('/forwarded').headers['x-env']]).toEqual([
      '1',
      undefined,
    ]);
  }
  await (await tap.openInspector(tab)).shows('This site has a service worker');
});
