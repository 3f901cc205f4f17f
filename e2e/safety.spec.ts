import { readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import manifest from '../manifest.json' with { type: 'json' };
import { builtExtensionPath, readFiles } from '../src/node/extension-files.ts';
import { onExtensionsPage } from './harness/extension.ts';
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

test('a content script finds no tab rule and no log in storage, and in Chromium no profile', async ({
  tap,
  server,
}) => {
  await tap.setRules({ request: [set('X-T', 'profile-value')] });
  const tab = await tap.openTab(server.A, { rules: [{ request: [set('X-Tab', 'hush')] }] });
  const seen = await tap.run(async (tabId) => {
    const func = async () =>
      JSON.stringify(
        await Promise.allSettled(['local', 'session'].map(async (area) => browser.storage[area].get(null))),
      );
    return (await browser.scripting.executeScript({ target: { tabId }, func }))[0].result;
  }, tab.id);
  expect(seen).not.toContain('hush');
  // Firefox has no way to close local storage to content scripts. When it gets one, this line will say so.
  expect(seen.includes('profile-value')).toBe(tap.isFirefox);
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
  for (const [name, content] of await readFiles(builtExtensionPath(tap.name))) {
    if (name.endsWith('.js'))
      expect(
        String(content).match(/\beval\(|new Function|XMLHttpRequest\(|new WebSocket|sendBeacon|await fetch\(/),
        name,
      ).toBeNull();
  }
});

test('200 tabs that listen and close leave nothing', async ({ tap, server }) => {
  test.setTimeout(400_000);
  const edited = () => server.requests.filter(({ path, headers }) => path === '/second' && headers['x-tab']).length;
  for (let done = 10; done <= 200; done += 10) {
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

test('a discarded tab keeps its rules', async ({ startTap, server }) => {
  const tap = await startTap();
  const id = await tap.run(async (url) => (await browser.tabs.create({ url, active: false })).id, `${server.A}/page`);
  const find = () => tap.run(async () => (await browser.tabs.query({})).find(({ url }) => url?.endsWith('/page')));
  await expect.poll(async () => (await find())?.status).toBe('complete');
  await tap.send('setTab', { tabId: id, listening: true, rules: [{ request: [set('X-Tab', '1')] }] });
  await tap.run((id) => browser.tabs.discard(id).then(() => undefined), id);
  await expect.poll(async () => (await find()).discarded).toBe(true);
  const { id: tabId } = await find();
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

test('listening in a private window works, and leaves nothing in memory or on disk', async ({ startTap, server }) => {
  const tap = await startTap({ permanent: true });
  if (tap.isFirefox) {
    await tap.browser.close();
    await writeFile(
      join(tap.options.profile, 'extension-preferences.json'),
      JSON.stringify({
        [manifest.browser_specific_settings.gecko.id]: {
          permissions: ['internal:privateBrowsingAllowed'],
          origins: [],
        },
      }),
    );
    await rm(join(tap.options.profile, 'startupCache'), { recursive: true, force: true });
    await tap.launch({ installed: true });
  } else {
    await onExtensionsPage(tap, (extensionId) =>
      chrome.developerPrivate.updateExtensionConfiguration({ extensionId, incognitoAccess: true }),
    );
    await tap.restart();
  }
  const secret = `private${Date.now()}`;
  const { id: windowId, tabs } = await tap.run(async () =>
    JSON.parse(JSON.stringify(await browser.windows.create({ incognito: true, url: 'about:blank' }))),
  );
  const tabId = tabs[0].id;
  await tap.send('setTab', { tabId, listening: true, rules: [{ request: [set('X-Tab', secret)] }] });
  await tap.send('setDraft', { tabId, draft: secret });
  await tap.run(
    (tabId, url) => browser.tabs.update(tabId, { url }).then(() => undefined),
    tabId,
    `${server.A}/${secret}`,
  );
  await expect.poll(async () => (await tap.send('getLog', { tabId }))[0]?.edited).toBe(true);
  expect(server.last(`/${secret}`).headers['x-tab']).toBe(secret);
  await tap.run((windowId) => browser.windows.remove(windowId), windowId);
  await expect.poll(() => tap.leftovers()).toEqual([]);
  expect(await tap.send('getLog', { tabId })).toEqual([]);
  await tap.browser.close();
  for (const entry of await readdir(tap.options.profile, { recursive: true, withFileTypes: true })) {
    if (entry.isFile())
      expect((await readFile(join(entry.parentPath, entry.name))).includes(secret), entry.name).toBe(false);
  }
});
