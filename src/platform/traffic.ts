import browser, { type WebNavigation } from 'webextension-polyfill';
import { ALL_URLS, listen, oncePerEvent, type RequestDetails } from './web-request.ts';

const HEADERS_OF = {
  onBeforeSendHeaders: 'requestHeaders',
  onSendHeaders: 'requestHeaders',
  onHeadersReceived: 'responseHeaders',
  onBeforeRedirect: 'responseHeaders',
  onResponseStarted: 'responseHeaders',
  onCompleted: undefined,
  onErrorOccurred: undefined,
};

export type TrafficEvent = keyof typeof HEADERS_OF;
export type Commit = WebNavigation.OnCommittedDetailsType;

/** Starts observing one tab, or all of them, and returns the function that stops. */
export type Watch = (tabId?: number) => () => void;

export function createWatch(
  observeOptions: string[],
  onRequest: (event: TrafficEvent, details: RequestDetails) => void,
  onCommit: (commit: Commit) => void,
): Watch {
  const events = (Object.keys(HEADERS_OF) as TrafficEvent[]).map((event) => {
    const headers = HEADERS_OF[event];
    const options = headers ? [headers, ...observeOptions] : [];
    return { event, options, newListener: oncePerEvent((details) => onRequest(event, details)) };
  });
  return (tabId) => {
    const filter = tabId === undefined ? { urls: ALL_URLS } : { urls: ALL_URLS, tabId };
    const stops = events.map(({ event, options, newListener }) =>
      listen(browser.webRequest, event, filter, options, newListener()),
    );
    const committed = (commit: Commit): void => {
      if (commit.tabId === (tabId ?? commit.tabId)) onCommit(commit);
    };
    browser.webNavigation.onCommitted.addListener(committed);
    return () => {
      for (const stop of stops) stop();
      browser.webNavigation.onCommitted.removeListener(committed);
    };
  };
}
