import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { launchBrowser } from '../harness/launch.ts';
import { expect, test } from '../harness/test.ts';
import { writeBareEngine, writeEmptyListeners } from './baselines.ts';
import { fetchMany, hostRules, report, rotate } from './measure.ts';

const FETCHES = 300;
const UNUSED_TAB_ID = 2 ** 31 - 1;
const SIZES = [1, 100, 1000];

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
  async function baseline(writeExtension, edits = false) {
    const profile = join(scratch, `profile-${browsers.length}`);
    await mkdir(profile);
    const { browser } = await launchBrowser(target, {
      profile,
      extension: await writeExtension?.(`${profile}-extension`),
    });
    browsers.push(browser);
    const page = await browser.newPage();
    return () => time(page, matched, edits);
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

  const contenders = {
    alone: await baseline(),
    emptyListeners: await baseline((folder) => writeEmptyListeners(folder, target)),
    besideEmpty: await baseline((folder) => writeEmptyListeners(folder, target, UNUSED_TAB_ID)),
  };
  for (const count of SIZES)
    Object.assign(contenders, {
      [`bare${count}`]: await baseline((folder) => writeBareEngine(folder, count), true),
      [`tap${count}`]: withTap(count),
    });
  const times = await rotate({
    ...contenders,
    idle: withTap(0),
    otherHost: withTap(1000, { origin: unmatched }),
    listening: withTap(0, { listening: true }),
    beside: withTap(0, { listening: true, from: other }),
    besideWithRule: withTap(1, { listening: true, from: other }),
  });
  for (const browser of browsers) await browser.close();

  for (const count of SIZES)
    report(`${target}: ${count} rules, one matching / bare engine`, times[`tap${count}`], times[`bare${count}`]);
  report(`${target}: bare engine with 1 rule / browser alone`, times.bare1, times.alone);
  report(`${target}: no rule on / browser alone`, times.idle, times.alone);
  report(`${target}: 1000 rules, none for this host / browser alone`, times.otherHost, times.alone);
  report(`${target}: the listening tab / browser alone`, times.listening, times.alone);
  report(`${target}: empty listeners / browser alone`, times.emptyListeners, times.alone);
  report(`${target}: the listening tab / empty listeners`, times.listening, times.emptyListeners);
  report(`${target}: beside a tab with empty listeners / browser alone`, times.besideEmpty, times.alone);
  report(`${target}: another tab, while one listens / while none does`, times.beside, times.idle);
  report(`${target}: the same, with one rule on`, times.besideWithRule, times.tap1);
});
