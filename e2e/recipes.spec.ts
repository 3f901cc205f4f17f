import { readFile } from 'node:fs/promises';
import { expect, test } from './harness/test.ts';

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

const RECIPES = {
  async 'Send a token'({ tap, server }) {
    const tab = await tap.openTab(server.A);
    const ui = await tap.openInspector(tab);
    await ui.choose('select @ Presets', 'Bearer token');
    await ui.type('one');
    await ui.press('Enter');
    await ui.shows('Authorization', '.applied');
    await tab.fetch(`${server.B}/api`);
    await ui.click('.request @ /api');
    await ui.click('[aria-label=Request] button @ Add header');
    await ui.choose('.inline select @ Presets', 'Bearer token');
    await ui.type('two');
    await ui.press('Enter');
    await expect.poll(async () => (await tab.set({})).rules.length).toBe(2);
    for (const origin of [server.A, server.B, server.C]) await tab.fetch(`${origin}/api`);
    expect(server.requests.slice(-3).map(({ headers }) => headers.authorization)).toEqual([
      'Bearer one',
      'Bearer two',
      undefined,
    ]);
  },

  async 'Get past CORS'({ tap, server }) {
    server.route('/api', bareApi);
    const tab = await tap.openTab(server.A);
    await switchOn(await tap.openInspector(tab), 'CORS');
    expect((await tab.fetch(`${server.B}/api`, { ...json('PUT'), credentials: 'include' })).body).toBe('answer');
  },

  async 'Frame a page that forbids it'({ tap, server }) {
    server.page('/host', `<iframe src="${server.B}/frame"></iframe>`);
    server.page('/frame', '<img src="/loaded">', { 'x-frame-options': 'DENY' });
    const ui = await tap.openInspector(await tap.openTab(`${server.A}/host`));
    await switchOn(ui, 'Frames');
    expect(server.count('/loaded')).toBe(0);
    await ui.click('.applied button @ Reload tab');
    await expect.poll(() => server.count('/loaded')).toBe(1);
  },

  async 'Try another User-Agent'({ tap, server }) {
    const tab = await tap.openTab(server.A);
    const ui = await tap.openInspector(tab);
    await ui.choose('select @ Presets', 'Safari, iPhone');
    await ui.choose('select @ Applies to', 'Whole tab');
    await ui.click('.quick button @ Add');
    await ui.shows('User-Agent', '.applied');
    await tab.fetch(`${server.B}/api`);
    expect(server.last('/api').headers['user-agent']).toContain('iPhone');
  },

  async 'Send an API to a local server'({ tap, server, serve }) {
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
  },

  async 'Keep a token from outliving its use'({ tap, server }) {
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
  },
};

for (const [title, follow] of Object.entries(RECIPES)) {
  test(`recipe: ${title}`, ({ tap, server, serve }) => follow({ tap, server, serve }));
}

test('every recipe of the guide is followed here', async () => {
  const [, recipes] = (await readFile('docs/guide.md', 'utf8')).split('## Recipes');
  expect([...recipes.matchAll(/^### (.*)/gm)].map(([, title]) => title)).toEqual(Object.keys(RECIPES));
});
