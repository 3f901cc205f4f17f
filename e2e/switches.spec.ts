import { expect, test } from './harness/test.ts';

test('frames lets this tab frame a page that forbids it; top pages and other policies stand', async ({
  tap,
  server,
}) => {
  const inline = (path) => `<script>document.write('<img src="${path}">')</script>`;
  const strict = { 'x-frame-options': 'DENY', 'content-security-policy': "frame-ancestors 'none'; script-src 'self'" };
  server.page('/strict', `<img src="/loaded">${inline('/inline-ran')}`, strict);
  server.page('/plain', inline('/plain-ran'), { 'content-security-policy': "script-src 'self'" });
  await (await tap.openTab(server.A, {})).embed('iframe', `${server.C}/strict`);
  expect(server.count('/loaded')).toBe(0);
  const tab = await tap.openTab(server.A, { frames: true });
  await tab.embed('iframe', `${server.C}/strict`);
  await tab.embed('iframe', `${server.C}/plain`);
  const ran = tap.isFirefox ? 0 : 1;
  expect(['/loaded', '/inline-ran', '/plain-ran'].map(server.count)).toEqual([1, ran, 0]);
  expect((await tab.entry('/strict')).notes.join().includes('whole Content-Security-Policy')).toBe(!tap.isFirefox);
  expect((await (await tap.openInspector(tab)).text()).includes('whole Content-Security-Policy')).toBe(!tap.isFirefox);
  await tab.page.goto(`${server.C}/strict`);
  expect(server.count('/inline-ran')).toBe(ran);
});

test('disable cache sends every request to the server', async ({ tap, server }) => {
  server.route('/cached', { headers: { 'cache-control': 'max-age=600' } });
  const tab = await tap.openTab(server.A, {});
  const loadTwice = async () => (await tab.fetch('/cached')) && (await tab.fetch('/cached')) && server.count('/cached');
  expect(await loadTwice()).toBe(1);
  await tab.set({ noCache: true });
  expect(await loadTwice()).toBe(3);
});
