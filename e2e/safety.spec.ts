import { builtExtensionPath, readFiles } from '../src/node/extension-files.ts';
import { allowPrivateWindows, reloadExtension } from './harness/extension.ts';
import { filesHolding, storedValues } from './harness/storage.ts';
import { expect, ruleFile, set, test } from './harness/test.ts';

test('a page cannot detect the extension, and a content script can only toggle its own tab', async ({
  tap,
  server,
}) => {
  const rule = { request: [set('X-T', 'hush')] };
  await tap.setRules(rule);
  const [tab, other] = [await tap.openTab(server.A, {}), await tap.openTab(server.B)];
  for (const name of (await readFiles(builtExtensionPath(tap.name))).keys()) {
    expect(await tab.fetch(`${tap.origin}/${name}`), name).toEqual({ failed: true });
  }
  expect(await tab.page.evaluate(() => typeof (globalThis.browser ?? globalThis.chrome)?.runtime)).toBe('undefined');

  const asContentScript = (message) =>
    tap.run(
      async (tabId, message) => {
        const func = async (message) => JSON.stringify(await chrome.runtime.sendMessage(message));
        const inFirefox = async (message) => JSON.stringify(await browser.runtime.sendMessage(message));
        return JSON.parse(
          (
            await browser.scripting.executeScript({
              target: { tabId },
              func: browser.action ? func : inFirefox,
              args: [message],
            })
          )[0].result,
        );
      },
      tab.id,
      message,
    );
  const attempts = [
    { type: 'export' },
    { type: 'getStatus' },
    { type: 'getLog', tabId: tab.id },
    { type: 'getWorkspace' },
    { type: 'setPaused', paused: true },
    { type: 'import', mode: 'replace', text: ruleFile([]) },
    { type: 'setTab', tabId: other.id, listening: true },
  ];
  for (const message of attempts)
    expect(await asContentScript(message), message.type).toEqual({
      ok: false,
      error: expect.stringContaining('own pages'),
    });
  expect((await asContentScript({ type: 'toggleOwnTab', tabId: other.id })).ok).toBe(true);
  expect([(await tab.set({})).listening, (await other.set({})).listening, await tap.exportedRules()]).toEqual([
    false,
    false,
    [rule],
  ]);
});

test('a content script finds no rule and no log in storage, and what it writes there is never applied', async ({
  tap,
  server,
}) => {
  const rule = { request: [set('X-T', 'hush')] };
  await tap.setRules(rule);
  const tab = await tap.openTab(server.A, { rules: [rule] });
  await tab.fetch('/hush');
  await tab.entry('/hush');
  const [state] = await storedValues(tap);
  const seen = await tap.run(
    async (tabId, planted) => {
      const func = async (planted) => {
        const found = await Promise.allSettled(
          ['local', 'session'].map(async (area) => browser.storage[area].get(null)),
        );
        await Promise.allSettled([(async () => browser.storage.local.set({ state: planted }))()]);
        return JSON.stringify([location.origin, found, await indexedDB.databases()]);
      };
      return (await browser.scripting.executeScript({ target: { tabId }, func, args: [planted] }))[0].result;
    },
    tab.id,
    { ...state, profiles: state.profiles.replace('hush', 'planted') },
  );
  expect(seen).toContain(server.A);
  expect(seen).not.toMatch(/hush|headertap/);
  await reloadExtension(tap);
  expect(await tap.exportedRules()).toEqual([rule]);
});

test('a malformed message gets an error that names the fault', async ({ tap }) => {
  const faults = [
    [null, 'must be Object'],
    [{ type: 'constructor' }, 'no message of type'],
    [{ type: 'setPaused', paused: 'yes' }, 'paused must be boolean'],
    [{ type: 'import', text: '{}' }, 'mode is missing'],
    [{ type: 'setTab', tabId: 1, listenning: true }, 'Unknown key listenning'],
    [{ type: 'setTab', tabId: 2 ** 30, listening: true }, 'no tab'],
    [{ type: 'explain', url: 'example.com' }, 'not a full URL'],
  ];
  for (const [message, error] of faults)
    expect(await tap.reply(message)).toEqual({ ok: false, error: expect.stringContaining(error) });
});

test('a regex that would backtrack for ages holds up no request', async ({ tap, server }) => {
  const rules = ['(a+)+$', '(a|aa)*b', '(.*a){12}x'].map((regex, n) => ({
    match: { urls: [{ regex }] },
    request: [set(`X-${n}`, '1')],
  }));
  await tap.setRules(...rules);
  const tab = await tap.openTab(server.A, {});
  await tab.fetch(`/${'a'.repeat(5000)}!`);
  expect(server.requests.at(-1).headers['x-0']).toBeUndefined();
  await tab.fetch(`/${'a'.repeat(5000)}`);
  expect(server.requests.at(-1).headers['x-0']).toBe('1');
});

test('the extension’s pages cannot make a request, and its code has no eval', async ({ tap, server }) => {
  const ui = await tap.openOptions();
  expect(
    await ui.page.evaluate(
      (url) =>
        fetch(url).then(
          () => 'sent',
          () => 'refused',
        ),
      server.A,
    ),
  ).toBe('refused');
  expect(server.requests).toEqual([]);
  // After a backtick, `new WebSocket` is the text of a copied request.
  for (const [name, content] of await readFiles(builtExtensionPath(tap.name))) {
    if (name.endsWith('.js'))
      expect(
        String(content).match(/\beval\(|new Function|XMLHttpRequest\(|(?<!`)new WebSocket|sendBeacon|await fetch\(/),
        name,
      ).toBeNull();
  }
});

test('tabs that listen and close, ten at a time, leave nothing', async ({ tap, server }) => {
  const edited = () => server.requests.filter(({ path, headers }) => path === '/second' && headers['x-tab']).length;
  for (const done of [10, 20]) {
    const tabIds = await tap.run(
      (url) =>
        Promise.all(
          Array.from({ length: 10 }, async () => {
            const { id: tabId } = await browser.tabs.create({ url: 'about:blank', active: false });
            await browser.runtime.sendMessage({
              type: 'setTab',
              tabId,
              listening: true,
              frames: true,
              rules: [{ request: [{ name: 'X-Tab', value: '1' }] }],
            });
            await browser.tabs.update(tabId, { url });
            return tabId;
          }),
        ),
      `${server.A}/second`,
    );
    await expect.poll(edited).toBe(done);
    await tap.run((tabIds) => browser.tabs.remove(tabIds), tabIds);
  }
  await expect.poll(() => tap.leftovers()).toEqual([]);
  expect((await tap.send('getWorkspace')).statuses).toEqual({});
});

test('a discarded tab keeps its rules, also where the browser replaces it with a new one', async ({
  tap: shared,
  startTap,
  server,
}) => {
  const tap = shared.isFirefox ? shared : await startTap({ args: ['--disable-features=WebContentsDiscard'] });
  const url = `${server.A}/page`;
  const id = await tap.run(async (url) => (await browser.tabs.create({ url, active: false })).id, url);
  const find = () => tap.run(async (url) => (await browser.tabs.query({})).find((tab) => tab.url === url), url);
  await expect.poll(async () => (await find())?.status).toBe('complete');
  await tap.send('setTab', { tabId: id, listening: true, rules: [{ request: [set('X-Tab', '1')] }] });
  await tap.run((id) => browser.tabs.discard(id).then(() => undefined), id);
  await expect.poll(async () => (await find()).discarded).toBe(true);
  const { id: tabId } = await find();
  expect(tabId === id, 'only Firefox keeps the id').toBe(tap.isFirefox);
  await expect.poll(async () => (await tap.send('getStatus', { tabId })).rules.length).toBe(1);
  await tap.run(
    (tabId, url) => browser.tabs.update(tabId, { url, active: true }).then(() => undefined),
    tabId,
    `${server.A}/again`,
  );
  await expect.poll(() => server.last('/again')?.headers['x-tab']).toBe('1');
  await tap.run((tabId) => browser.tabs.remove(tabId), tabId);
  await expect.poll(() => tap.leftovers()).toEqual([]);
});

async function openPrivateWindow(tap) {
  const opened = await tap.run(async () => {
    const { id, tabs } = await browser.windows.create({ incognito: true, url: 'about:blank' });
    return { windowId: id, tabId: tabs[0].id };
  });
  await expect.poll(() => tap.run(async (id) => (await browser.tabs.get(id)).status, opened.tabId)).toBe('complete');
  return opened;
}

async function expectPrivateUndo(tap) {
  const session = () => tap.run(async () => JSON.stringify(await browser.storage.session.get(null)));
  const { windowId, tabId } = await openPrivateWindow(tap);
  await tap.send('setTab', { tabId, listening: true });
  const edit = { tabId, url: 'http://private.localhost', side: 'request', edits: [set('X-T', '1')], reach: 'profile' };
  await tap.send('editHeaders', { ...edit, undoable: true });
  expect([await tap.send('getUndo'), await tap.send('getUndo', { tabId })]).toEqual([null, 'add “My rules”']);
  await tap.send('undo', { tabId });
  expect(await session()).toContain('private.localhost');
  await tap.run((id) => browser.windows.remove(id), windowId);
  await expect.poll(session).not.toContain('private.localhost');
}

test('a private tab listens, is alone offered its undo, and leaves nothing in memory or on disk', async ({
  tap,
  server,
}) => {
  await allowPrivateWindows(tap);
  await expectPrivateUndo(tap);
  const secret = 'vqxzjwkgfv';
  const { windowId, tabId } = await openPrivateWindow(tap);
  await tap.send('setTab', { tabId, listening: true, rules: [{ request: [set('X-Tab', secret)] }] });
  await tap.send('setDraft', { tabId, draft: secret });
  await tap.run(
    (tabId, url) => browser.tabs.update(tabId, { url }).then(() => undefined),
    tabId,
    `${server.A}/${secret}`,
  );
  await expect.poll(async () => (await tap.send('getLog', { tabId }))[0]?.edited).toBe(true);
  await expect.poll(() => server.last(`/${secret}`)?.headers['x-tab']).toBe(secret);
  // Firefox carries tabs over a reload on disk, where a private one must not go.
  await tap.run(
    async () => void (await browser.windows.update((await browser.windows.getCurrent()).id, { focused: true })),
  );
  await reloadExtension(tap);
  expect((await tap.send('setTab', { tabId })).rules).toHaveLength(tap.isFirefox ? 0 : 1);
  await tap.run((windowId) => browser.windows.remove(windowId), windowId);
  await expect.poll(() => tap.leftovers()).toEqual([]);
  expect(await tap.send('getLog', { tabId })).toEqual([]);
  await tap.quit();
  expect(await filesHolding(tap, secret)).toEqual([]);
});
