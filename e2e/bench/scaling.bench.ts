import { builtExtensionPath, readFiles } from '../../src/node/extension-files.ts';
import { expect, ruleFile, test } from '../harness/test.ts';
import { fetchMany, hostRules, median, report, rotate } from './measure.ts';

/** The milliseconds from sending each message to its answer, measured inside the browser. */
function timeMessages(tap, messages) {
  return tap.run(async (json) => {
    const times = [];
    for (const message of JSON.parse(json)) {
      const start = performance.now();
      const { ok, error } = await browser.runtime.sendMessage(message);
      if (!ok) throw new Error(error);
      times.push(performance.now() - start);
    }
    return times;
  }, JSON.stringify(messages));
}

/** Runs in an extension page: adds and removes one rule with no code of HeaderTap's. */
async function timeBareUpdates() {
  const rule = { id: 99_999, action: { type: 'block' }, condition: { requestDomains: ['unused.localhost'] } };
  const times = [];
  for (const adds of [true, false, true, false]) {
    const start = performance.now();
    await chrome.declarativeNetRequest.updateDynamicRules(adds ? { addRules: [rule] } : { removeRuleIds: [rule.id] });
    times.push(performance.now() - start);
  }
  return times;
}

test('toggling one rule', async ({ tap, server }) => {
  const tab = await tap.openTab(server.origin('h0'));
  const toggle = (count) => async () => {
    await tap.setRules(...hostRules(count));
    const { id } = (await tap.send('getWorkspace')).profiles[0].rules[0];
    const states = [{}, { enabled: false }];
    const times = await timeMessages(
      tap,
      [0, 1, 0, 1, 0].map((n) => ({ type: 'changeRule', id, from: states[n], to: states[1 - n] })),
    );
    await tab.fetch('/check');
    expect(server.last('/check').headers['x-bench']).toBeUndefined();
    return median(times);
  };
  const { few, many } = await rotate({ few: toggle(10), many: toggle(1000) });
  report(`${tap.name}: toggle one rule of 1000 / of 10`, many, few);
  if (tap.isFirefox) return;

  const bareUpdate = (count) => async () => {
    await tap.setRules(...hostRules(count));
    return median(await tap.run(timeBareUpdates));
  };
  const bare = await rotate({ few: bareUpdate(10), many: bareUpdate(1000) });
  report(`${tap.name}: the browser's own update of one rule of 1000 / of 10`, bare.many, bare.few);
});

test('opening the popup', async ({ tap, server }) => {
  async function opening(entries) {
    const tab = await tap.openTab(server.A, {});
    await fetchMany(tab.page, '/work', entries);
    await expect.poll(async () => (await tab.log()).length).toBe(entries);
    await tap.control.bringToFront();
    return () =>
      tap.run(async (tabId) => {
        const start = performance.now();
        const frame = Object.assign(document.createElement('iframe'), {
          src: `/src/ui/popup/index.html?tabId=${tabId}`,
          width: 780,
          height: 570,
        });
        document.body.append(frame);
        while (!frame.contentDocument.querySelector('.request')) await new Promise(requestAnimationFrame);
        frame.remove();
        return performance.now() - start;
      }, tab.id);
  }
  const { few, many } = await rotate({ few: await opening(10), many: await opening(1000) });
  report(`${tap.name}: open the popup on 1000 entries / on 10`, many, few);
});

test('importing ten times the rules', async ({ tap }) => {
  const importing = (count) => async () => {
    await tap.setRules();
    return (
      await timeMessages(tap, [{ type: 'import', mode: 'replace', text: ruleFile([{ rules: hostRules(count) }]) }])
    )[0];
  };
  const { few, many } = await rotate({ few: importing(500), many: importing(5000) });
  report(`${tap.name}: import 5000 rules / 500`, many, few);
});

test('the unpacked size', async ({ target }) => {
  const bytes = [...(await readFiles(builtExtensionPath(target))).values()].reduce(
    (sum, { length }) => sum + length,
    0,
  );
  console.log(`${target}: unpacked size ${(bytes / 1000).toFixed(1)} kB`);
});
