import { expect, set, test } from './harness/test.ts';

const claims = { sub: '<b>zoë</b>', roles: ['admin'], exp: 1_000_000_000 };
const JWT = `eyJhbGciOiJIUzI1NiJ9.${Buffer.from(JSON.stringify(claims)).toString('base64url')}.c2ln`;

test('cookies and directives have a line each, and are edited singly where the browser can', async ({
  tap,
  server,
  target,
}) => {
  server.page('/in', '', { 'set-cookie': ['theme=hush', `sid=${JWT}; HttpOnly`] });
  server.route('/api', {
    headers: {
      'content-security-policy': "default-src 'self'; img-src a.test",
      'set-cookie': ['seen=hush; Path=/x', 'b=2; Path=/x'],
    },
  });
  const tab = await tap.openTab(`${server.origin('lines')}/in`, {
    rules: [{ response: [set('Content-Security-Policy', "default-src 'self'; img-src b.test; font-src c.test")] }],
  });
  await tab.fetch('/api');
  await tab.entry('/api');
  const ui = await tap.openInspector(tab);
  await ui.click('.request @ /api');
  await ui.shows('img-src a.test img-src b.test', '.as-part.changed');
  await ui.shows(/^\+\s+font-src c.test$/, '.as-part.added');
  expect((await ui.texts('.as-part.same')).sort()).toEqual(["default-src 'self'", 'sid=••••••', 'theme=••••••']);
  await ui.shows('seen=••••••; Path=/x', '.header');
  expect(await ui.page.evaluate(() => document.body.innerHTML)).not.toMatch(/hush|eyJ|admin/);

  await ui.click('button @ Show credentials');
  await ui.shows(/expired .*2001.*sub: "<b>zoë<\/b>"roles: \["admin"\]/, '.jwt');
  await ui.fill('.search', 'theme=h');
  await ui.shows('theme=h', '.as-part mark');
  await ui.click('.as-part button.mono @ theme=');
  if (target === 'chromium') {
    await ui.shows('Chromium cannot change one part of Cookie', '.inline');
    await ui.shows(`theme=hush; sid=${JWT}`, '.inline .value input');
    expect(await ui.texts('.as-part button[aria-label^=Remove]')).toEqual([]);
    await ui.find('button @ Remove all 2 lines of');
    return;
  }
  await ui.type('light');
  await ui.press('Enter');
  await ui.shows('Cookie › theme', '.applied');
  await tab.fetch('/api');
  expect(server.last('/api').headers.cookie).toBe(`theme=light; sid=${JWT}`);
  await ui.press('Tab', 'Tab', 'Tab', 'Tab', 'Tab', 'Enter');
  await ui.shows('Cookie › sid', '.applied');
  await ui.click('button @ Remove img-src');
  await ui.shows('img-src', '.applied');
  const { headers } = await tab.fetch('/api');
  expect([server.last('/api').headers.cookie, headers['content-security-policy']]).toEqual([
    'theme=light',
    "default-src 'self'; font-src c.test",
  ]);
});

test('a long list of the CORS switch is folded until it is asked for', async ({ tap, server }) => {
  const names = Array.from({ length: 12 }, (_, index) => `x-long-${index}`);
  server.route('/api', { headers: Object.fromEntries(names.map((name) => [name, '1'])) });
  const tab = await tap.openTab(server.A, { cors: true });
  await tab.fetch(`${server.B}/api`);
  await tab.entry('/api');
  const ui = await tap.openInspector(tab);
  await ui.click('.request @ /api');
  const exposed = async () => (await ui.texts('.header .mono')).find((text) => /expose-headers/i.test(text));
  await expect.poll(exposed).toMatch(/^[^,]+,[^,]+,[^,]+, …$/);
  await ui.click('.header button @ Show all');
  expect((await exposed()).split(',').length).toBeGreaterThan(8);
});

test('a secret in a URL pattern or a redirect target is masked', async ({ tap }) => {
  await tap.setRules({
    match: { urls: [{ contains: '?token=hush' }] },
    redirect: { url: 'http://b.localhost/?api_key=hush' },
  });
  const ui = await tap.openOptions();
  await ui.shows('?token=••••••');
  await ui.click('button @ URL tester');
  await ui.fill('input @ URL', 'http://a.localhost/?token=hush');
  await ui.shows('→ http://b.localhost/?api_key=••••••', '.effects');
  expect(await ui.text()).not.toContain('hush');
});
