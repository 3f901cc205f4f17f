import browser from 'webextension-polyfill';

import { framesRule, noCacheRule } from '../../rules/switches.ts';
import type { Engine, Outcome, Plan } from '../engine.ts';
import { ALL_URLS, listen, oncePerEvent } from '../web-request.ts';
import { Editor } from './editor.ts';
import { type BlockingEvent, filtersFor } from './filters.ts';
import { assess } from './support.ts';
import { readHeaders } from './wire-headers.ts';

const OPTIONS: Record<BlockingEvent, string[]> = {
  onBeforeRequest: ['blocking'],
  onBeforeSendHeaders: ['blocking', 'requestHeaders'],
  onHeadersReceived: ['blocking', 'responseHeaders'],
};
const START_PATIENCE_MS = 15_000;
const EVENTS = Object.keys(OPTIONS) as BlockingEvent[];

export function createFirefoxEngine(): Engine {
  const editor = new Editor();
  const handlers = EVENTS.map((event) => ({ event, handle: oncePerEvent((details) => editor[event](details)) }));
  const start = Promise.withResolvers<void>();
  // Should the rules never arrive, the browser must still be able to load pages.
  setTimeout(start.resolve, START_PATIENCE_MS);
  let started = false;
  let listeners = new Map<string, () => void>();

  // At start-up, Firefox holds requests only for a listener that was added while this page was first loading and has
  // never been removed. So this one stays, even with no rule on: it makes the first page wait until the rules are
  // read. From then on it answers at once, and it hears of nothing but top-level navigations.
  listen(browser.webRequest, 'onBeforeRequest', { urls: ALL_URLS, types: ['main_frame'] }, ['blocking'], (details) =>
    started ? undefined : start.promise.then(() => editor.onBeforeRequest(details)),
  );
  browser.tabs.onRemoved.addListener((tabId) => editor.forgetTab(tabId));

  async function apply({ rules: own, tabs }: Plan): Promise<Outcome> {
    const switches = tabs.flatMap(({ tabId, frames, noCache }) => [
      ...(frames ? [framesRule(tabId)] : []),
      ...(noCache ? [noCacheRule(tabId)] : []),
    ]);
    const rules = [...own, ...switches];
    editor.use(rules, tabs);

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
    return { rules, verdicts: new Map(own.map((rule) => [rule.id, assess(rule)])) };
  }

  return {
    sleeps: false,
    protectedHosts: ['addons.mozilla.org', 'accounts.firefox.com', 'support.mozilla.org'],
    observeOptions: [],
    dropsFramePolicy: false,
    apply: (plan) =>
      apply(plan).finally(() => {
        started = true;
        start.resolve();
      }),
    assess,
    readHeaders,
    reviseCors: () => undefined,
  };
}
