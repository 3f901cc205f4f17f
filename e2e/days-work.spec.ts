import { readFile } from 'node:fs/promises';
import { test } from './harness/desktop.ts';
import { expect } from './harness/test.ts';

test('a day’s work in the real popup: import, a new token, another environment, a borrowed session, a sign-in window', async ({
  desktop,
  server,
}) => {
  const { tap } = desktop;
  const [app, api, staging, local, login] = ['app', 'api', 'staging', 'local', 'login'].map(server.origin);
  const sent = async (tab, origin) => {
    await tab.fetch(`${origin}/call`, { mode: 'no-cors' });
    return server.last('/call').headers;
  };
  /** Opens the popup on a tab, clicks and types, and closes it when it shows `sign`. */
  const inPopup = async (tab, steps, sign) => {
    await desktop.focus(tab);
    await desktop.openPopup();
    for (const step of steps) await (typeof step === 'string' ? desktop.click(step) : step());
    await desktop.popupShows(sign);
    await desktop.closePopup();
  };
  const enter = (field, text) => async () => {
    await expect
      .poll(() => desktop.inPopup((view, _find, field) => view.document.activeElement.matches(field), field))
      .toBe(true);
    await desktop.type(text);
    await desktop.key('Return');
  };

  const options = await tap.openOptions('transfer');
  await options.giveFile('picker', await readFile(new URL('fixtures/modheader-environments.json', import.meta.url)));
  await options.click('button @ Merge');
  await options.shows('Active', '.rule');
  await options.page.close();
  const tab = await tap.openTab(app);
  expect(await sent(tab, api)).toMatchObject({ authorization: 'Bearer expired-token', 'x-env': 'staging' });

  await inPopup(tab, ['[aria-label=Staging] button @ ••••••', enter('textarea', 'Bearer new')], 'Reload tab');
  expect(await sent(tab, api)).toMatchObject({ authorization: 'Bearer new', 'x-env': 'staging' });

  await inPopup(tab, ['[aria-label=Production] button @ Only this'], 'Reload tab');
  expect(await sent(tab, api)).toMatchObject({ authorization: 'Bearer production-token', 'x-env': 'production' });
  expect(await tab.title()).toMatch(/In force: Production$/);

  const signedIn = await tap.openTab(staging);
  const callAs = (token) => signedIn.fetch('/me', { headers: { authorization: `Bearer ${token}` } });
  await inPopup(
    signedIn,
    [
      'label @ Listen',
      () => desktop.popupShows('Reload tab'),
      () => callAs('morning'),
      '.request @ /me',
      'button @ uthorization a variable',
      enter('.taken input', new URL(local).host),
    ],
    'This applies to new requests',
  );
  expect((await sent(tab, local)).authorization).toBe('Bearer morning');
  await callAs('afternoon');
  await expect.poll(async () => (await sent(tab, local)).authorization).toBe('Bearer afternoon');
  expect((await sent(tab, app)).authorization).toBeUndefined();

  server.page('/sign-in', '<script>addEventListener("message", () => fetch("/session"))</script>');
  await tab.set({
    rules: [{ match: { urls: [{ host: 'login.localhost' }] }, request: [{ name: 'X-Tenant', value: 'acme' }] }],
  });
  await inPopup(
    tab,
    ['button @ Follow', () => expect.poll(async () => (await tab.set({})).follow).toBe(true)],
    'Follow',
  );
  await tab.page.evaluate(
    (url) => void Object.assign(window, { signIn: open(url, '', 'width=400,height=400') }),
    `${login}/sign-in`,
  );
  await expect(async () => {
    await tab.page.evaluate(() => window.signIn.postMessage('submit', '*'));
    expect(server.last('/session')?.headers['x-tenant']).toBe('acme');
  }).toPass();
  await tab.page.evaluate(() => window.signIn.close());
  expect((await sent(signedIn, login))['x-tenant']).toBeUndefined();
});
