import { expect, test } from './harness/test.ts';

test('a redirect that the local-network permission stops is put down to the permission', async ({
  startTap,
  server,
  serve,
}) => {
  const local = await serve();
  const tap = await startTap({ args: [`--ip-address-space-overrides=127.0.0.1:${server.port}=public`] });
  const session = await tap.browser.target().createCDPSession();
  for (const name of ['local-network-access', 'loopback-network'])
    await session.send('Browser.setPermission', { permission: { name }, setting: 'denied' });
  await tap.setRules({ match: { urls: [{ wildcard: `${server.B}/*` }] }, redirect: { origin: local.C } });
  const tab = await tap.openTab(server.A, { cors: true });
  for (const [method, note] of [
    ['GET', 'local-network permission stopped'],
    ['PUT', 'may access the local network'],
  ]) {
    expect(await tab.fetch(`${server.B}/api`, { method })).toEqual({ failed: true });
    expect((await tab.entry('/api', { method, url: `${local.C}/api` })).notes).toEqual([expect.stringContaining(note)]);
  }
  expect(local.requests).toEqual([]);
});
