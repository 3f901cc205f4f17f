import { inFirefoxWindow } from '../harness/firefox-window.ts';
import { expect, test } from '../harness/test.ts';
import { fetchMany, hostRules, report } from './measure.ts';

/** Runs in Firefox's window. The extension process also holds Firefox's own scripts, so this is an upper bound. */
async function extensionProcessHeap() {
  const manager = Cc['@mozilla.org/memory-reporter-manager;1'].getService(Ci.nsIMemoryReporterManager);
  let bytes = 0;
  const count = (process, path, _kind, _units, amount) => {
    if (process.startsWith('extension') && /^js-main-runtime\/(?:realms|zones)\/(?!unused)/.test(path)) bytes += amount;
  };
  const minimize = true;
  await new Promise((done) => manager.getReportsExtended(count, null, done, null, false, minimize, ''));
  return bytes / 1e6;
}

/** Returns a function that collects garbage in the background, and gives the size of its heap in MB. */
async function heapMeter(tap) {
  if (tap.isFirefox) return () => inFirefoxWindow(tap, extensionProcessHeap);
  const root = await tap.browser.target().createCDPSession();
  const { targetInfos } = await root.send('Target.getTargets');
  const { targetId } = targetInfos.find(({ type, url }) => type === 'service_worker' && url.startsWith(tap.origin));
  const { sessionId } = await root.send('Target.attachToTarget', { targetId, flatten: false });
  let lastId = 0;
  const call = (method) =>
    new Promise((resolve) => {
      const id = ++lastId;
      const hear = ({ message }) =>
        JSON.parse(message).id === id &&
        resolve(root.off('Target.receivedMessageFromTarget', hear) && JSON.parse(message).result);
      root.on('Target.receivedMessageFromTarget', hear);
      root.send('Target.sendMessageToTarget', { sessionId, message: JSON.stringify({ id, method }) });
    });
  return async () => {
    await call('HeapProfiler.collectGarbage');
    return (await call('Runtime.getHeapUsage')).usedSize / 1e6;
  };
}

test('the heap with ten times the rules', async ({ startTap, target }) => {
  const growth = async (count) => {
    const tap = await startTap();
    const heap = await heapMeter(tap);
    const empty = await heap();
    await tap.setRules(...hostRules(count));
    return [(await heap()) - empty];
  };
  report(`${target}: heap for 5000 rules / 500`, await growth(5000), await growth(500), 'MB');
});

test('the heap over 50,000 requests in a listening tab', async ({ startTap, server }) => {
  const tap = await startTap();
  await tap.setRules(...hostRules(1));
  const tab = await tap.openTab(server.origin('h0'), {});
  const heap = await heapMeter(tap);
  const sizes = [];
  for (let done = 5000; done <= 50_000; done += 5000) {
    server.requests.length = 0;
    await fetchMany(tab.page, '/work', 5000);
    await expect
      .poll(async () => (await tap.send('getRows', { tabId: tab.id, query: '' })).dropped, { timeout: 120_000 })
      .toBe(done - 1000);
    sizes.push((await heap()).toFixed(1));
  }
  console.log(`${tap.name}: heap in MB after every 5,000 requests: ${sizes.join(' ')}`);
});
