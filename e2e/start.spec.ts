import { realpath } from 'node:fs/promises';
import { join } from 'node:path';
import { launch } from '../src/node/browsers/launch.ts';
import { controlUrl, prepareExtension } from '../src/node/index.ts';
import { updateExtension } from './harness/extension.ts';
import { expect, ruleFile, set, test } from './harness/test.ts';

const startPages = (tap) =>
  tap.run(() =>
    browser.extension
      .getViews({ type: 'tab' })
      .filter((view) => view.location.hash === '#start')
      .map((view) => view.document.body?.textContent),
  );

// The browser's first tab, and the page from which the test sends messages.
const TABS_OF_THE_TEST = 2;

test('installing opens the start section; an update or a restart does not', async ({ startTap, copy }) => {
  const tap = await startTap({ extension: copy, permanent: true, keepStartPage: true });
  expect(await tap.tabIds()).toHaveLength(TABS_OF_THE_TEST + 1);
  await expect.poll(() => startPages(tap)).toEqual([expect.stringMatching(/pin HeaderTap.*press Alt\+H.*ModHeader/)]);
  await tap.closeStartPage();
  expect(await tap.tabIds()).toHaveLength(TABS_OF_THE_TEST);

  await updateExtension(tap);
  await tap.openTab();
  expect(await startPages(tap)).toEqual([]);

  await tap.setRules({ request: [set('X-Kept', '1')] });
  await tap.restart();
  expect(await tap.tabIds()).toHaveLength(TABS_OF_THE_TEST);
});

test('a prepared copy opens no start section', async ({ startTap, target, scratch }) => {
  const outDir = join(await realpath(scratch), 'out');
  const extension = await prepareExtension({ browser: target, rules: JSON.parse(ruleFile([])), outDir });
  const origin = (await controlUrl(extension)).replace('/blank.html', '');
  const tap = await startTap({ extension, origin, keepStartPage: true });
  expect(await tap.tabIds()).toHaveLength(TABS_OF_THE_TEST);
});

test('the start section names the shortcut that is set, and leads to the import', async ({ tap, server }) => {
  const ui = await tap.openOptions('start');
  await ui.shows('press Alt+H.');
  const setShortcut = async (name, shortcut) => {
    if (tap.isFirefox) return tap.run((change) => browser.commands.update(change), { name, shortcut });
    const page = await tap.newPage();
    await page.goto('chrome://extensions');
    const change = { extensionId: new URL(tap.origin).host, commandName: name, keybinding: shortcut };
    await page.evaluate((change) => chrome.developerPrivate.updateExtensionCommand(change), change);
  };
  const showsAfter = async (shortcut, expected) => {
    await setShortcut('toggle-listening', shortcut);
    await ui.click('nav button @ Rules');
    await ui.click('nav button @ Start');
    await ui.shows(`press ${expected}.`);
  };
  try {
    await showsAfter('Alt+Shift+Y', 'Alt+Shift+Y');
    await showsAfter('', 'Alt+J');
  } finally {
    await setShortcut('toggle-listening', 'Alt+H');
  }

  await ui.click('main button @ Import');
  const old = [{ title: 'Old', headers: [{ enabled: true, name: 'X-Old', value: '1' }] }];
  await ui.giveFile('picker', Buffer.from(JSON.stringify(old)));
  await ui.click('button @ Merge');
  await ui.shows('Rules imported: 1');
  await tap.openTab(`${server.A}/page`);
  expect(server.last('/page').headers['x-old']).toBe('1');
});

test('the start section does not cover the page that the launcher opens', async ({ target, server }) => {
  // Each answer brings the next report, so the later ones come after any tab that the installation opens.
  server.page('/page', '<script>(async () => { for (;;) await fetch("/" + document.visibilityState) })()</script>');
  const session = await launch({ browser: target, url: `${server.A}/page`, headless: true, offline: true });
  try {
    await expect.poll(() => server.count('/visible') + server.count('/hidden')).toBeGreaterThan(100);
    expect(server.requests.at(-1).path).toBe('/visible');
  } finally {
    await session.close();
  }
});
