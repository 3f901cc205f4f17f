import fc from 'fast-check';
import { arbitrariesFor, MANAGED, REQUEST_NAMES, RESPONSE_NAMES, valueAfter } from './harness/arbitraries.ts';
import { append, expect, test, valuesIn } from './harness/test.ts';

const SEED = Number(process.env.HEADERTAP_SEED ?? 1);
const REQUESTS = Number(process.env.HEADERTAP_REQUESTS ?? 600);
const PER_RULE_SET = 50;
/** Refusing a rule is always exact, so a browser that refused them all would agree with itself. */
const MAX_UNSUPPORTED_SHARE = { chromium: 0.3, firefox: 0 };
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

const arbitrariesAt = (servers) =>
  arbitrariesFor(servers.map((server) => (host) => server.origin(host.replace('.localhost', ''))));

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
  const made = arbitrariesAt(servers);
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
  expect(tally.unsupported / (tally.active + tally.unsupported)).toBeLessThanOrEqual(MAX_UNSUPPORTED_SHARE[tap.name]);
  expect(tally.invalid).toBeLessThan(tally.active / 10);
});

/** Fetches all the URLs at once, and gives the response headers that the page could read for each. */
async function fetchTogether(urls) {
  const fromBytes = (value) => new TextDecoder().decode(Uint8Array.from(value, (character) => character.charCodeAt(0)));
  const read = async (url) => {
    const response = await fetch(url);
    await response.text();
    return Object.fromEntries([...response.headers].map(([name, value]) => [name, fromBytes(value)]));
  };
  return JSON.stringify(await Promise.all(urls.map(read)));
}

/** A browser may have the last word on a header that it manages, but then the entry has to say so. */
function expectManaged(side, actual, { expected, entry, context }) {
  for (const { name, op, value } of expected[side].filter(({ name }) => name in MANAGED[side])) {
    if (entry.notes.some((note) => note.includes(name))) continue;
    const wanted = op === 'set' ? value : undefined;
    expectSame([name, actual[name], fromLog([name], entry[side].after)[name]], [name, wanted, wanted], context);
  }
}

test(`page, log and explain agree on concurrent and cached responses, and on managed headers (seed ${SEED})`, async ({
  tap,
  serve,
}) => {
  test.setTimeout(120_000 + REQUESTS * 200);
  // Neither browser caches what comes with a certificate error, so both servers speak plain HTTP.
  const servers = [await serve(), await serve()];
  const arrivals = new Map();
  const numberOf = (url) => /[?&]n=(\d+)(?:#|$)/.exec(url)?.[1];
  for (const server of servers) {
    server.page('/page', '');
    server.route('*', ({ url, headers }) => {
      arrivals.set(numberOf(url), headers);
      return { headers: { ...OPEN, ...SERVER_SENDS, 'cache-control': 'max-age=600', server: 'own' } };
    });
  }
  const made = arbitrariesAt(servers);
  const round = fc.record({
    page: made.origin,
    profiles: made.profiles,
    tabRules: made.tabRules,
    managed: made.managedRule,
    urls: fc.array(made.url, { minLength: 30, maxLength: 30 }),
  });
  const tab = await tap.openTab(`${servers[0].A}/page`, {});
  const tally = { cached: 0, fresh: 0, editedByBoth: 0 };
  let count = 0;
  const numbered = (url) => url.replace(/(?=#)|$/, `${url.includes('?') ? '&' : '?'}n=${count++}`);
  const install = async (profiles, rules) => {
    await tap.setProfiles(profiles);
    await tab.set({ listening: true, rules });
  };
  const fetchAll = async (cases) =>
    JSON.parse(
      await tab.page.evaluate(
        fetchTogether,
        cases.map(({ url }) => url),
      ),
    );

  for (const drawn of fc.sample(round, { seed: SEED, numRuns: Math.ceil(REQUESTS / 120), unbiased: true })) {
    const profiles = [...drawn.profiles, { rules: [drawn.managed, { response: [append('x-both', 'profile')] }] }];
    const tabRules = [...drawn.tabRules, { response: [append('x-both', 'tab')] }];
    const names = [...RESPONSE_NAMES, 'x-both'];
    const requests = drawn.urls.map((url) => ({ url: numbered(url), method: 'GET', type: 'xmlhttprequest' }));
    await tab.page.goto(`${drawn.page}/page`);
    await install(profiles, tabRules);
    const predictions = JSON.parse(await tap.run(predict, requests, tab.id));
    const cases = predictions.filter(({ url, block }, index) => !block && url === requests[index].url);

    // Half are in the cache before the rules come, and the others are first fetched under them.
    await install([], []);
    const warmed = cases.filter((_, index) => index % 2);
    await fetchAll(warmed);
    await install(profiles, tabRules);
    arrivals.clear();
    const readables = await fetchAll(cases);
    let log;
    await expect(async () => {
      log = (await tab.log()).filter(({ url, duration }) => numberOf(url) && duration !== undefined);
      expect(log).toHaveLength(warmed.length + cases.length);
    }).toPass({ timeout: 15_000 });

    for (const [index, expected] of cases.entries()) {
      const context = { url: expected.url, profiles, tabRules };
      const entry = log.findLast(({ url }) => numberOf(url) === numberOf(expected.url));
      const [readable, sent] = [readables[index], arrivals.get(numberOf(expected.url))];
      const answered = pickValues(names, (name) => valueAfter(SERVER_SENDS[name], expected.response, name));
      expectSame(
        [pickValues(names, (name) => readable[name]), fromLog(names, entry.response.after), Boolean(entry.fromCache)],
        [answered, answered, !sent],
        context,
      );
      expectManaged('response', readable, { expected, entry, context });
      if (sent) expectManaged('request', sent, { expected, entry, context });
      tally[sent ? 'fresh' : 'cached']++;
      tally.editedByBoth += Number(readable['x-both'] === 'profile, tab');
    }

    await install([], []);
    for (const [index, readable] of (await fetchAll(cases)).entries()) {
      const untouched = pickValues([...names, 'server'], (name) => readable[name]);
      expectSame(
        untouched,
        { ...SERVER_SENDS, server: 'own' },
        { afterTheRules: cases[index].url, profiles, tabRules },
      );
    }
  }
  console.log(`${tap.name}: ${JSON.stringify(tally)}`);
  expect(Math.min(...Object.values(tally))).toBeGreaterThan(count / 5);
});
