import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { reloadExtension, updateExtension } from './harness/extension.ts';
import { quitFromMenu } from './harness/firefox-window.ts';
import { filesHolding } from './harness/storage.ts';
import { TABS_AT_START } from './harness/tap.ts';
import { expect, set, statesOf, test } from './harness/test.ts';

/** Starts the closed browser again, and has it ask for `path` before anything else. */
function launchInto(tap, server, path) {
  const url = server.A + path;
  // Chromium asks for a start page before it has loaded any extension. There, this is the first page opened.
  return tap.isFirefox
    ? tap.launch({
        installed: true,
        startUrl: url,
        beforeConnecting: () => expect.poll(() => server.count(path)).toBeGreaterThan(0),
      })
    : tap.launch({ beforeConnecting: async () => (await tap.browser.pages())[0].goto(url) });
}

test('after a restart the first request is edited, expiry holds and tab rules are gone; a kill loses no answered change', async ({
  tap,
  server,
}) => {
  const secret = 'wzqjvxkbhw';
  const lasting = { match: { urls: [{ host: 'a.localhost' }] }, request: [set('X-T', 'old'), set('X-Old', '1')] };
  const until = (ms, name) => ({ expiresAt: new Date(Date.now() + ms).toISOString(), request: [set(name, '1')] });
  const [short, hour] = [until(4000, 'X-Short'), until(3_600_000, 'X-Hour')];
  expect(statesOf(await tap.setRules(lasting, short, hour))).toEqual(['active', 'active', 'active']);

  for (const path of ['/start-1', '/start-2']) {
    await tap.openTab(server.A, { rules: [{ request: [set('X-Tab', secret)] }] });
    // A forced quit leaves the tab's rule on disk, and the next start must not take it up.
    const isForced = tap.isFirefox && path === '/start-2';
    if (tap.isFirefox && !isForced) await quitFromMenu(tap);
    await tap.quit();
    if (!isForced) expect(await filesHolding(tap, secret), 'files that hold a tab’s rule').toEqual([]);
    await expect.poll(() => Date.now()).toBeGreaterThan(Date.parse(short.expiresAt));
    await launchInto(tap, server, path);
    const { headers } = server.requests.find((request) => request.path === path);
    expect([headers['x-t'], headers['x-tab'], headers['x-short']], path).toEqual(['old', undefined, undefined]);
    // Chromium holds a rule that expires among its session rules.
    expect((await tap.leftovers()).filter((left) => !/x-hour/i.test(JSON.stringify(left)))).toEqual([]);
    await tap.openTab(`${server.A}/later`);
    expect(server.last('/later').headers['x-hour']).toBe('1');
  }

  // By now the browser itself has saved the installation.
  await tap.send('import', {
    mode: 'replace',
    text: JSON.stringify([{ title: 'P', headers: [{ enabled: true, name: 'X-T', value: 'new' }] }]),
  });
  await tap.kill();
  await tap.launch({ installed: true });
  await tap.openTab(`${server.A}/page`);
  expect([server.last('/page').headers['x-t'], server.last('/page').headers['x-old']]).toEqual(['new', undefined]);
});

test('200 rules survive blocked cookies, an update and a restart, which opens no start section', async ({
  startTap,
  server,
  copy,
  scratch,
}) => {
  const profile = join(scratch, 'profile');
  await mkdir(join(profile, 'Default'), { recursive: true });
  await writeFile(
    join(profile, 'Default', 'Preferences'),
    JSON.stringify({ profile: { default_content_setting_values: { cookies: 2 } } }),
  );
  const tap = await startTap({
    extension: copy,
    profile,
    permanent: true,
    keepStartPage: true,
    prefs: { 'network.cookie.cookieBehavior': 2 },
  });
  const rules = Array.from({ length: 200 }, (_, n) => ({
    name: `${n}`,
    match: { urls: [{ host: `h${n}.localhost` }] },
    request: [set('X-N', `${n}`)],
  }));
  await tap.setRules(...rules);
  const version = await updateExtension(tap);
  await tap.restart();
  expect(await tap.tabIds()).toHaveLength(TABS_AT_START);
  expect(await tap.run(() => browser.runtime.getManifest().version)).toBe(version);
  expect(await tap.exportedRules()).toEqual(rules);
  server.route('/page', { headers: { 'set-cookie': 'blocked=1' } });
  const tab = await tap.openTab(`${server.origin('h199')}/page`);
  await tab.page.reload();
  expect([server.last('/page').headers['x-n'], server.last('/page').headers.cookie]).toEqual(['199', undefined]);
  await (await tap.openOptions()).shows('h0.localhost');
});

test('when the extension is reloaded or updated, profiles and tabs keep their rules, and none is left behind', async ({
  tap,
  server,
}) => {
  for (const renew of [reloadExtension, updateExtension]) {
    await tap.setRules({ request: [set('X-Profile', '1')] });
    const own = (value) => ({ rules: [{ name: 'Ünï 中 %', request: [set('X-Tab', value)] }] });
    const tab = await tap.openTab(server.A, { ...own('Kept'), cors: true, frames: true, preserveLog: true });
    const resting = await tap.openTab(server.A, { ...own('Resting'), listening: false });
    const settings = () => Promise.all([tab, resting].map((each) => each.set({})));
    const sent = async (from) => {
      const { failed = false } = await from.fetch(`${server.B}/after`);
      return [server.last('/after').headers['x-profile'], server.last('/after').headers['x-tab'], failed];
    };
    const before = await settings();
    await renew(tap);
    expect(await settings(), renew.name).toEqual(before);
    expect([await sent(tab), await sent(resting)]).toEqual([
      ['1', 'Kept', false],
      ['1', undefined, true],
    ]);
    expect((await tab.entry('/after')).edited).toBe(true);
    await expect.poll(() => tab.title()).toContain('listening');
    await tab.set({ listening: false });
    expect(await sent(tab)).toEqual(['1', undefined, true]);
    for (const { page } of [tab, resting]) await page.close();
    await expect.poll(() => tap.leftovers()).toEqual([]);
  }
});
