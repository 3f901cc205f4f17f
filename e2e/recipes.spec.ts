import { readFile } from 'node:fs/promises';
import { TOKEN, test } from './harness/real-apps.ts';
import { expect } from './harness/test.ts';
import { Ui } from './harness/ui.ts';

// Each recipe of docs/guide.md, done through the pages as the guide says, under its title there.

const json = (method) => ({ method, body: '{}', headers: { 'Content-Type': 'application/json' } });
const bareApi = ({ method }) => (method === 'OPTIONS' ? { status: 204 } : { body: 'answer' });

async function switchOn(ui, label) {
  await ui.click(`button @ ${label}`);
  await ui.shows(label, '[aria-pressed=true]');
}

async function addHostRule(options, host, fill) {
  await options.click('button @ Add rule');
  await fill();
  await options.click('[aria-label=URLs] button @ Add pattern');
  await options.type(host);
  await options.click('button @ Save');
  await expect.poll(() => options.texts('.editor')).toEqual([]);
}

const titles = [];

function recipe(title, follow) {
  titles.push(title);
  test(`recipe: ${title}`, follow);
}

/** Opens the request that is listed with this reason, and presses the button under its sentence. */
async function pressFix(ui, reason, sentence) {
  await ui.click(`.request.failed @ ${reason}`);
  await ui.shows(sentence, '.problem p');
  await ui.click('.problem button');
  await ui.shows('Reload tab', '.applied :focus');
}

async function pressReload(ui, tab) {
  await Promise.all([tab.page.waitForNavigation(), ui.click('.applied button @ Reload tab')]);
}

async function expectHealthy(ui, tab, path) {
  await tab.entry(path);
  await ui.shows(path, '.request');
  await expect.poll(() => ui.texts('.failed, .failures, .problem')).toEqual([]);
  expect((await tab.log()).flatMap(({ problems }) => problems)).toEqual([]);
}

recipe('Call an API from Swagger UI', async ({ tap, api, swagger }) => {
  const tab = await tap.openTab(swagger);
  const [page, ui] = [new Ui(tab.page), await tap.openInspector(tab)];
  const execute = async (method, answer) => {
    await page.click(`.opblock-${method} .execute`);
    await page.shows(answer, `.opblock-${method} .live-responses-table`);
  };
  await ui.choose('select @ Presets', 'Bearer token');
  await ui.type(TOKEN);
  await ui.press('Enter');
  await ui.shows(`Only ${swagger}`, '.applied');

  await execute('get', /Failed to fetch|NetworkError/);
  await ui.shows('1 failed', '.failures');
  await ui.click('.request.failed @ /orders');
  await ui.shows('Access-Control-Allow-Origin', '.problem p');
  await ui.click('.problem button @ CORS');
  await ui.shows('CORS', 'header [aria-pressed=true]');
  await pressReload(ui, tab);

  await execute('get', 'no token');
  await ui.shows('Authorization', '.problem p');
  await ui.shows(api, '.problem button');
  await pressFix(ui, 'Credential not sent', 'Authorization');
  await pressReload(ui, tab);

  await execute('get', 'teapot');
  await execute('post', /"ordered": "kettle"/);
  await expectHealthy(ui, tab, '/orders');
});

recipe('Call an API from a dev server', async ({ tap, vite }) => {
  const tab = await tap.openTab(vite.origin);
  const [page, ui] = [new Ui(tab.page), await tap.openInspector(tab)];
  await ui.fill('.name input', 'X-Team');
  await ui.fill('.value input', 'shop');
  await ui.press('Enter');
  await pressReload(ui, tab);
  await expect.poll(() => vite.handshakes.at(-1)?.['x-team']).toBe('shop');
  await ui.shows(/101.*websocket/, '.request');
  await page.shows('first', 'h1');
  await tab.page.evaluate(() => Object.assign(window, { isSamePage: true }).isSamePage);
  await vite.setLabel('second');
  await page.shows('second', 'h1');
  expect(await tab.page.evaluate(() => window.isSamePage)).toBe(true);
  await expectHealthy(ui, tab, '/label.js');

  await page.click('button');
  await page.shows('failed', 'output');
  await ui.click('.failures button @ 1 failed');
  await expect
    .poll(() => ui.texts('.request'))
    .toEqual([
      expect.stringMatching(/^PUT✕api.localhost:\d+\/cartBlocked by CORS/),
      expect.stringMatching(/^OPTIONS.*Preflight/),
    ]);
  await pressFix(ui, 'Blocked by CORS', 'Access-Control-Allow-Origin');
  await ui.click('.failures button');
  await pressReload(ui, tab);
  await page.click('button');
  await page.shows('{"saved":"mug"}', 'output');
  await expectHealthy(ui, tab, '/cart');
});

recipe('Frame a page that forbids it', async ({ tap, server, api }) => {
  server.page(
    '/host',
    `<script>onmessage = ({ data }) => document.querySelector('output').append(data)</script>
    <output></output><iframe src="${api}/widget"></iframe>`,
  );
  const tab = await tap.openTab(server.A, {});
  await tab.page.goto(`${server.A}/host`);
  const [page, ui] = [new Ui(tab.page), await tap.openInspector(tab)];
  await pressFix(ui, 'Framing refused', 'frame-ancestors');
  expect([await page.text('output'), (await tab.set({})).frames]).toEqual(['', true]);
  await ui.click('.applied button @ Undo');
  await expect.poll(async () => (await tab.set({})).frames).toBe(false);
  await pressFix(ui, 'Framing refused', 'frame-ancestors');
  expect(await ui.text('.failures')).toBe('1 failed');
  await pressReload(ui, tab);
  await page.shows('widget runs', 'output');
  await expectHealthy(ui, tab, '/widget');
});

recipe('Send a token', async ({ tap, server }) => {
  const tab = await tap.openTab(server.A, {});
  await tab.embed('img', `${server.C}/picture`);
  await tab.fetch(`${server.B}/api`);
  const ui = await tap.openInspector(tab);
  const [a, b, c] = [server.A, server.B, server.C].map((origin) => new URL(origin).host);
  await expect.poll(() => ui.texts('.quick optgroup option')).toEqual([b, c]);
  expect(await ui.texts('.quick option:checked')).toContain(a);
  await ui.choose('select @ Applies to', b);
  await ui.choose('select @ Presets', 'Bearer token');
  await ui.type('one');
  await ui.press('Enter');
  await ui.shows(`Only ${server.B}`, '.applied');

  await ui.click('.request @ /picture');
  await ui.click('[aria-label=Request] button @ Add header');
  await ui.choose('.inline select @ Presets', 'Bearer token');
  await ui.type('two');
  await ui.choose('.inline select @ Applies to', 'This URL');
  await ui.shows(`Only ${server.C}/picture`, '.inline');
  await ui.click('.inline button @ Cancel');
  await ui.click('[aria-label=Request] button @ Add header');
  await ui.choose('.inline select @ Presets', 'Bearer token');
  await ui.type('two');
  await ui.press('Enter');
  await ui.shows(`Only ${server.C} and`, '.applied');
  for (const origin of [server.A, server.B, server.C]) await tab.fetch(`${origin}/other`);
  expect(server.requests.slice(-3).map(({ headers }) => headers.authorization)).toEqual([
    undefined,
    'Bearer one',
    'Bearer two',
  ]);
});

recipe('Try another User-Agent', async ({ tap, server }) => {
  const tab = await tap.openTab(server.A);
  const ui = await tap.openInspector(tab);
  await ui.choose('select @ Presets', 'Safari, iPhone');
  await ui.choose('select @ Applies to', 'Whole tab');
  await ui.click('.quick button @ Add');
  await ui.shows('User-Agent', '.applied');
  await tab.fetch(`${server.B}/api`);
  expect(server.last('/api').headers['user-agent']).toContain('iPhone');
});

recipe('Send an API to a local server', async ({ tap, server, serve }) => {
  const local = await serve();
  local.route('/api', bareApi);
  const options = await tap.openOptions();
  await addHostRule(options, 'b.localhost', async () => {
    await options.choose('select @ Action', 'Redirect to origin');
    await options.fill('input @ Target', `http://localhost:${local.port}`);
  });
  await addHostRule(options, `localhost:${local.port}`, async () => {
    await options.choose('select @ Presets', 'Bearer token');
    await options.type('local');
  });
  const tab = await tap.openTab(server.A);
  await switchOn(await tap.openInspector(tab), 'CORS');
  for (const method of ['POST', 'PUT']) {
    expect((await tab.fetch(`${server.B}/api`, json(method))).body, method).toBe('answer');
    expect(local.last('/api')).toMatchObject({ method, headers: { authorization: 'Bearer local' } });
  }
});

recipe('Take a token from a signed-in site to a local one', async ({ tap, server }) => {
  const signedIn = await tap.openTab(server.A, {});
  await signedIn.fetch('/me', { headers: { authorization: 'Bearer borrowed' } });
  await signedIn.entry('/me');
  const ui = await tap.openInspector(signedIn);
  await ui.click('.request @ /me');
  await ui.click('button @ uthorization a variable');
  await ui.fill('.taken input', `localhost:${server.port}`);
  await ui.press('Enter');
  const local = await tap.openTab(`http://localhost:${server.port}`);
  const sent = async () => (await local.fetch('/api')) && server.last('/api').headers.authorization;
  await expect.poll(sent).toBe('Bearer borrowed');
});

recipe('Keep a token from outliving its use', async ({ tap, server }) => {
  const options = await tap.openOptions();
  await addHostRule(options, 'a.localhost', async () => {
    await options.choose('select @ Presets', 'Bearer token');
    await options.type('brief');
    await options.choose('select @ Switch off', 'In 15 minutes');
  });
  const tab = await tap.openTab(server.A);
  const sent = async () => (await tab.fetch('/api')) && server.last('/api').headers.authorization;
  expect(await sent()).toBe('Bearer brief');
  await options.click('.summary');
  await (await options.find('input[type=datetime-local]')).evaluate((input) => {
    input.value = '2020-01-01T00:00';
    input.dispatchEvent(new Event('change'));
  });
  await options.settle();
  await options.click('button @ Save');
  await options.shows('Expired', '.rule');
  expect(await sent()).toBeUndefined();
});

test('every recipe of the guide is followed here', async () => {
  const [, recipes] = (await readFile('docs/guide.md', 'utf8')).split('## Recipes');
  expect([...recipes.matchAll(/^### (.*)/gm)].map(([, title]) => title)).toEqual(titles);
});
