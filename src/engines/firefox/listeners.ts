import browser, { type WebRequest } from 'webextension-polyfill';
import { ALL_URLS, listen, oncePerEvent, type RequestListener } from '../../platform/web-request.ts';
import type { BlockingEvent } from './filters.ts';

interface Registration {
  urls: Set<string>;
  remove: () => void;
}

const OPTIONS: Record<BlockingEvent, string[]> = {
  onBeforeRequest: ['blocking'],
  onBeforeSendHeaders: ['blocking', 'requestHeaders'],
  onHeadersReceived: ['blocking', 'responseHeaders'],
};

/** Registering a long filter is slow, so one that is only a little too wide is kept. The rules still decide. */
function stillServes({ urls }: Registration, wanted: string[]): boolean {
  return wanted.length >= urls.size * 0.9 && wanted.every((url) => urls.has(url));
}

/**
 * Keeps one event's blocking listeners. The result adds listeners for some filters, and returns the function that
 * removes those which are no longer needed.
 */
export function createListeners(
  event: BlockingEvent,
  listener: RequestListener,
): (filters: WebRequest.RequestFilter[]) => () => void {
  const newListener = oncePerEvent(listener);
  let registrations = new Map<string, Registration>();

  return (filters) => {
    const previous = registrations;
    registrations = new Map();
    const stale = new Set(previous.values());
    for (const filter of filters) {
      const key = `${filter.tabId} ${filter.types} ${filter.urls === ALL_URLS}`;
      if (registrations.has(key)) continue;
      const known = previous.get(key);
      const reused = known && stillServes(known, filter.urls) && stale.delete(known);
      const fresh = (): Registration => ({
        urls: new Set(filter.urls),
        remove: listen(browser.webRequest, event, filter, OPTIONS[event], newListener()),
      });
      registrations.set(key, reused ? known : fresh());
    }
    return () => {
      for (const { remove } of stale) remove();
    };
  };
}
