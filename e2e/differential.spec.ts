import fc from 'fast-check';
import { arbitrariesFor, REQUEST_NAMES, RESPONSE_NAMES, valueAfter } from './harness/arbitraries.ts';
import { expect, test, valuesIn } from './harness/test.ts';

const SEED = Number(process.env.HEADERTAP_SEED ?? 1);
const REQUESTS = Number(process.env.HEADERTAP_REQUESTS ?? 600);
const PER_RULE_SET = 50;
const PAGE_SENDS = { accept: 'page', 'accept-language': 'xx' };
const SERVER_SENDS = { 'x-r': 'server', 'x-s': 'server' };
const OPEN = { 'access-control-allow-origin': '*', 'access-control-expose-headers': '*', 'cache-control': 'no-store' };

// A browser cuts off an image request whose answer is no image.
const PIXEL = Buffer.from('R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==', 'base64');

const pickValues = (names, read) => Object.fromEntries(names.map((name) => [name, read(name)]));
const fromLog = (names, headers) => pickValues(names, (name) => valuesIn(headers, name).join(', ') || undefined);

/** The runner records every `expect`, which over thousands of requests takes longer than the requests do. */
function expectSame(actual, expected, context) {
  if (JSON.stringify(actual) !== JSON.stringify(expected)) expect(actual, JSON.stringify(context)).toEqual(expected);
}

/** Sends the requests one after another, and gives the response headers that the page could read for each. */
async function sendFromPage(requests, headers) {
  const fromBytes = (value) => new TextDecoder().decode(Uint8Array.from(value, (character) => character.charCodeAt(0)));
  const readable = [];
  for (const { url, method, type } of requests) {
    const response = await (type === 'image'
      ? new Promise((done) => Object.assign(new Image(), { onload: () => done(), onerror: () => done(), src: url }))
      : fetch(url, { method, headers }).catch(() => undefined));
    await response?.text();
    readable.push(Object.fromEntries([...(response?.headers ?? [])].map(([name, value]) => [name, fromBytes(value)])));
  }
  return JSON.stringify(readable);
}

/** Follows each request through `explain`, redirect by redirect. Runs in an extension page. */
async function predict(requests, tabId) {
  const follow = async ({ url, method, type }, hops = 0) => {
    // The browser gives up on a loop, so that the request fails as a blocked one does.
    if (hops > 20) return { block: true, url };
    const { value, error } = await browser.runtime.sendMessage({
      type: 'explain',
      url,
      method,
      resourceType: type,
      tabId,
    });
    if (error) throw new Error(error);
    return value.redirect
      ? follow({ url: value.redirect, method, type }, hops + 1)
      : { ...value, rules: undefined, url };
  };
  return JSON.stringify(await Promise.all(requests.map((request) => follow(request))));
}

/** A page reuses an image that it has already asked for, so a URL is an image's only once. */
function withDistinctImages(requests) {
  const addresses = requests.map(({ url }) => url.split('#')[0]);
  return requests.map((request, index) => {
    const isImage = request.type === 'image' && addresses.indexOf(addresses[index]) === index;
    return isImage ? { ...request, method: 'GET' } : { ...request, type: 'xmlhttprequest' };
  });
}

test(`server, page, log and explain agree on ${REQUESTS} generated requests (seed ${SEED})`, async ({ tap, serve }) => {
  test.setTimeout(120_000 + REQUESTS * 200);
  const servers = [await serve(), await serve(), await serve({ secure: true })];
  const arrivals = [];
  for (const server of servers) {
    server.page('/page', '');
    server.route('*', (request) => {
      arrivals.push(request);
      return { headers: { ...OPEN, ...SERVER_SENDS, 'content-type': 'image/gif' }, body: PIXEL };
    });
  }
  const made = arbitrariesFor(
    servers.map(
      ({ origin }) =>
        (host) =>
          origin(host.replace('.localhost', '')),
    ),
  );
  const round = fc.record({
    page: made.origin,
    profiles: made.profiles,
    tabRules: made.tabRules,
    requests: fc.array(made.request, { minLength: PER_RULE_SET, maxLength: PER_RULE_SET }),
  });
  const tab = await tap.openTab();
  const tally = { edited: 0, blocked: 0, redirected: 0, http2: 0, active: 0, unsupported: 0, invalid: 0, off: 0 };

  for (const { page, profiles, tabRules, requests: drawn } of fc.sample(round, {
    seed: SEED,
    numRuns: REQUESTS / PER_RULE_SET,
    unbiased: true,
  })) {
    await tap.setProfiles([]);
    await tab.set({ listening: true, rules: [] });
    await tab.page.goto(`${page}/page`);
    await tap.setProfiles(profiles);
    await tab.set({ rules: tabRules });
    for (const { state } of (await tap.send('getStatus', { tabId: tab.id })).rules) tally[state]++;

    const requests = withDistinctImages(drawn);
    const predictions = JSON.parse(await tap.run(predict, requests, tab.id));
    arrivals.length = 0;
    const readables = JSON.parse(await tab.page.evaluate(sendFromPage, requests, PAGE_SENDS));

    let log;
    await expect(async () => {
      log = (await tab.log()).filter(
        ({ type, redirectUrl, duration }) => type !== 'main_frame' && !redirectUrl && duration !== undefined,
      );
      expect(log).toHaveLength(requests.length);
    }).toPass({ timeout: 15_000 });

    for (const [index, request] of requests.entries()) {
      const context = { page, request, profiles, tabRules };
      const [entry, expected, readable] = [log[index], predictions[index], readables[index]];
      expectSame(Boolean(entry.error), expected.block, context);
      tally.blocked += Number(expected.block);
      tally.redirected += Number(expected.url !== request.url);
      if (expected.block) continue;
      const { headers, host, url, httpVersion } = arrivals.shift();
      const original = request.type === 'image' ? fromLog(REQUEST_NAMES, entry.request.before) : PAGE_SENDS;
      const sent = pickValues(REQUEST_NAMES, (name) => valueAfter(original[name], expected.request, name));
      const answered = pickValues(RESPONSE_NAMES, (name) => valueAfter(SERVER_SENDS[name], expected.response, name));
      expectSame(
        {
          target: decodeURI(host + url),
          server: pickValues(REQUEST_NAMES, (name) => headers[name]),
          page: request.type === 'image' ? answered : pickValues(RESPONSE_NAMES, (name) => readable?.[name]),
          logged: [
            fromLog(REQUEST_NAMES, entry.request.after),
            fromLog(RESPONSE_NAMES, entry.response.before),
            fromLog(RESPONSE_NAMES, entry.response.after),
          ],
        },
        {
          target: decodeURI(expected.url.replace(/^\w+:\/\/|#.*/g, '')),
          server: sent,
          page: answered,
          logged: [sent, SERVER_SENDS, answered],
        },
        context,
      );
      tally.edited += Number(entry.edited);
      tally.http2 += Number(httpVersion === '2.0');
    }
    expect(arrivals).toEqual([]);
  }
  console.log(`${tap.name}: ${JSON.stringify(tally)}`);
  expect(Math.min(tally.edited, tally.http2)).toBeGreaterThan(REQUESTS / 5);
});
