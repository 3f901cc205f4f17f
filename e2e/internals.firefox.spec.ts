import { inFirefoxWindow } from './harness/firefox-window.ts';
import { expect, set, test } from './harness/test.ts';

test('with no rule on and no tab listening, only the listener that holds the start page is registered', async ({
  tap,
  server,
}) => {
  const registered = () =>
    inFirefoxWindow(tap, (id) =>
      [...WebExtensionPolicy.getByID(id).extension.backgroundContext.onClose]
        .filter(({ name }) => name?.startsWith('webRequest.'))
        .flatMap(({ name, unregister }) => Array(unregister.size).fill(name)),
    );
  await tap.setRules({ request: [set('X-T', '1')], response: [set('X-R', '1')] });
  const tab = await tap.openTab(server.A, {
    cors: true,
    rules: [{ match: { urls: [{ contains: 'ads' }] }, block: true }],
  });
  expect((await registered()).length).toBeGreaterThan(7);
  await tab.set({ listening: false });
  await tap.setRules({ enabled: false, request: [set('X-T', '1')] });
  await expect.poll(registered).toEqual(['webRequest.onBeforeRequest']);
});

test('the toolbar shows each state’s own icon', async ({ tap, server }) => {
  const icon = () =>
    inFirefoxWindow(tap, (id) => {
      const { style } = document.querySelector(`.webextension-browser-action[data-extensionid="${id}"]`);
      return /icons\/(\w+)-/.exec(style.cssText)?.[1] ?? null;
    });
  const tab = await tap.openTab(server.A);
  await tab.page.bringToFront();
  await expect.poll(icon).toBe('ready');
  await tab.set({ listening: true });
  await tab.page.reload();
  await expect.poll(icon).toBe('listening');
  await tab.page.goto('about:blank');
  await expect.poll(icon).toBe('unavailable');
});
