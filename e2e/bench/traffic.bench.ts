import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { launchBrowser } from '../harness/launch.ts';
import { expect, test } from '../harness/test.ts';
import { fetchMany, hostRules, report, rotate } from './measure.ts';

const FETCHES = 300;
const SIZES = [1, 100, 1000];

/** An extension with no script: only static declarativeNetRequest rules. */
async function writeBareEngine(folder, count) {
  const rules = hostRules(count).map(({ match, request }, index) => ({
    id: index + 1,
    condition: { requestDomains: [match.urls[0].host], resourceTypes: ['xmlhttprequest'] },
    action: {
      type: 'modifyHeaders',
      requestHeaders: [{ header: request[0].name, operation: 'set', value: request[0].value }],
    },
  }));
  const manifest = {
    manifest_version: 3,
    name: 'Bare engine',
    version: '1',
    permissions: ['declarativeNetRequest'],
    host_permissions: ['<all_urls>'],
    declarative_net_request: { rule_resources: [{ id: 'rules', enabled: true, path: 'rules.json' }] },
  };
  await mkdir(folder);
  await writeFile(join(folder, 'rules.json'), JSON.stringify(rules));
  await writeFile(join(folder, 'manifest.json'), JSON.stringify(manifest));
  return folder;
}

test('the cost to a page’s requests', async ({ target, tap, server, scratch }) => {
  const [matched, unmatched] = [server.origin('h0'), server.A];
  server.route('/work', { headers: { 'content-type': 'text/plain', 'cache-control': 'no-store' }, body: 'ok' });

  async function time(page, origin, edited) {
    await page.bringToFront();
    await page.goto(origin);
    await fetchMany(page, '/work', 30);
    server.requests.length = 0;
    const ms = await fetchMany(page, '/work', FETCHES);
    expect([server.count('/work'), server.requests.filter(({ headers }) => headers['x-bench'] === '0').length]).toEqual(
      [FETCHES, edited ? FETCHES : 0],
    );
    return ms;
  }

  const browsers = [];
  async function baseline(count) {
    const profile = join(scratch, `profile-${count}`);
    await mkdir(profile);
    const { browser } = await launchBrowser(target, {
      profile,
      extension: count ? await writeBareEngine(join(scratch, `bare-${count}`), count) : undefined,
    });
    browsers.push(browser);

    const page = await browser.newPage();
    return () => time(page, matched, count > 0);
  }

  const [tab, other] = [await tap.openTab(matched), await tap.openTab(matched)];
  const withTap =
    (count, { origin = matched, listening = false, from = tab } = {}) =>
    async () => {
      await tap.setRules(...hostRules(count));
      await tab.set({ listening });
      if (!listening) await tap.stopWorker();
      const ms = await time(from.page, origin, count > 0 && origin === matched);
      if (!listening && !tap.isFirefox) expect(await tap.isWorkerRunning(), 'the worker stays asleep').toBe(false);
      if (listening && from === tab) await expect.poll(async () => (await tab.log()).length).toBeGreaterThan(FETCHES);
      return ms;
    };

  const contenders = { alone: await baseline(0) };
  for (const count of SIZES)
    Object.assign(contenders, { [`bare${count}`]: await baseline(count), [`tap${count}`]: withTap(count) });
  const times = await rotate({
    ...contenders,
    idle: withTap(0),
    otherHost: withTap(1000, { origin: unmatched }),
    listening: withTap(0, { listening: true }),
    beside: withTap(0, { listening: true, from: other }),
  });
  for (const browser of browsers) await browser.close();

  for (const count of SIZES)
    report(`${target}: ${count} rules, one matching / bare engine`, times[`tap${count}`], times[`bare${count}`]);
  report(`${target}: bare engine with 1 rule / browser alone`, times.bare1, times.alone);
  report(`${target}: no rule on / browser alone`, times.idle, times.alone);
  report(`${target}: 1000 rules, none for this host / browser alone`, times.otherHost, times.alone);
  report(`${target}: the listening tab / browser alone`, times.listening, times.alone);
  report(`${target}: another tab, while one listens / while none does`, times.beside, times.idle);
});
