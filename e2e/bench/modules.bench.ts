import { readdir, readFile } from 'node:fs/promises';
import { expect, set, test } from '../harness/test.ts';
import { report, rotate } from './measure.ts';

const LODASH = new URL('../../node_modules/lodash-es/', import.meta.url);
const EDIT = [set('X-Bench', '1')];
const PROFILES = {
  'a rule for API calls': { match: { types: ['xmlhttprequest'] }, request: EDIT },
  'a rule for every request': { request: EDIT },
};

test('the cost of listening to a page of unbundled modules', async ({ target, tap, server }) => {
  const headers = { 'content-type': 'text/javascript', 'cache-control': 'no-store' };
  for (const name of await readdir(LODASH)) {
    if (name.endsWith('.js')) server.route(`/${name}`, { headers, body: await readFile(new URL(name, LODASH)) });
  }
  const tab = await tap.openTab(server.A);

  const load = (rule, listening) => async () => {
    await tap.setRules(rule);
    await tab.set({ listening });
    const inspector = listening ? await tap.openInspector(tab) : undefined;
    await tab.page.bringToFront();
    await tab.page.goto(server.A);
    server.requests.length = 0;
    const ms = await tab.page.evaluate(`(async () => {
      const start = performance.now();
      await import('/lodash.js');
      return performance.now() - start;
    })()`);
    expect(server.requests.length).toBeGreaterThan(600);
    const logged = async () => (await tab.log()).filter(({ type, duration }) => type === 'script' && duration >= 0);
    if (listening) await expect.poll(async () => (await logged()).length).toBe(server.requests.length);
    await inspector?.page.close();
    return ms;
  };

  for (const [name, rule] of Object.entries(PROFILES)) {
    const { listening, quiet } = await rotate({ listening: load(rule, true), quiet: load(rule, false) });
    report(`${target}: lodash-es, ${name}, inspector open / not listening`, listening, quiet);
  }
});
