import browser, { type Browser } from 'webextension-polyfill';
import { fromByteString } from '../../rules/byte-strings.ts';
import { framesRule, noCacheRule } from '../../rules/switches.ts';
import type { Engine, Outcome, Plan } from '../engine.ts';
import { ALL_URLS, listen, oncePerEvent, type RequestListener } from '../web-request.ts';
import { Editor } from './editor.ts';
import { type BlockingEvent, filtersFor } from './filters.ts';
import { assess } from './support.ts';
import { splitLines } from './wire-headers.ts';

const OPTIONS: Record<BlockingEvent, string[]> = {
  onBeforeRequest: ['blocking'],
  onBeforeSendHeaders: ['blocking', 'requestHeaders'],
  onHeadersReceived: ['blocking', 'responseHeaders'],
};
const EVENTS = Object.keys(OPTIONS) as BlockingEvent[];

/**
 * At start-up, Firefox holds requests for the listeners that were added while the background page was loading and
 * never removed. Ours give way to narrow ones, so a frame adds them again and is thrown away: Firefox keeps the
 * record for its next start, and no listener runs in the meantime.
 */
async function reserveNextStart(): Promise<void> {
  const frame = Object.assign(document.createElement('iframe'), { src: '/blank.html' });
  await new Promise((resolve) => {
    frame.onload = resolve;
    document.body.append(frame);
  });
  const { webRequest } = (frame.contentWindow as unknown as { browser: Browser }).browser;
  for (const event of EVENTS) listen(webRequest, event, { urls: ALL_URLS }, OPTIONS[event], () => undefined);
  await webRequest.handlerBehaviorChanged();
  frame.remove();
}

export function createFirefoxEngine(): Engine {
  const editor = new Editor();
  let markStarted: (() => void) | undefined;
  const started = new Promise<void>((resolve) => {
    markStarted = resolve;
  });
  const handlerOf = (event: BlockingEvent): RequestListener =>
    oncePerEvent((details) => (markStarted ? started.then(() => editor[event](details)) : editor[event](details)));
  const handlers = EVENTS.map((event) => ({ event, handle: handlerOf(event) }));

  // Until the rules are read, every request waits.
  let listeners = new Map(
    handlers.map(({ event, handle }) => [
      `${event} at start`,
      listen(browser.webRequest, event, { urls: ALL_URLS }, OPTIONS[event], handle),
    ]),
  );
  browser.tabs.onRemoved.addListener((tabId) => editor.forgetTab(tabId));

  async function apply({ rules: own, tabs }: Plan): Promise<Outcome> {
    const switches = tabs.flatMap(({ tabId, frames, noCache }) => [
      ...(frames ? [framesRule(tabId)] : []),
      ...(noCache ? [noCacheRule(tabId)] : []),
    ]);
    const rules = [...own, ...switches];
    editor.use(rules, tabs);
    const starting = markStarted;
    markStarted = undefined;
    starting?.();

    const filters = filtersFor(rules, tabs);
    const previous = listeners;
    listeners = new Map();
    for (const { event, handle } of handlers) {
      for (const filter of filters[event]) {
        const key = event + JSON.stringify(filter);
        if (listeners.has(key)) continue;
        listeners.set(key, previous.get(key) ?? listen(browser.webRequest, event, filter, OPTIONS[event], handle));
      }
    }
    // This empties the in-memory caches, and answers only once the new listeners are in place. Then the old can go.
    await browser.webRequest.handlerBehaviorChanged();
    for (const [key, remove] of previous) if (!listeners.has(key)) remove();
    if (starting) await reserveNextStart();
    return { rules, verdicts: new Map(own.map((rule) => [rule.id, assess(rule)])) };
  }

  return {
    sleeps: false,
    protectedHosts: ['addons.mozilla.org', 'accounts.firefox.com', 'support.mozilla.org'],
    observeOptions: [],
    dropsFramePolicy: false,
    apply,
    assess,
    readHeaders: (headers) =>
      splitLines(headers).map(({ name, value }) => ({ name, value: fromByteString(value).trim() })),
    reviseCors: () => undefined,
  };
}
