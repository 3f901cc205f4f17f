import browser from 'webextension-polyfill';
import type { HandOver, KeptTab } from '../platform.ts';
import { runInPage } from '../tabs.ts';

// Firefox has no memory that outlives a reload of the extension. So as this page unloads, it leaves the tabs in
// localStorage, and its successor takes them out. That is the disk, so private tabs are left out.
// https://github.com/mozilla-firefox/firefox/blob/main/toolkit/components/extensions/ExtensionStorage.sys.mjs (extensionStorageSession)

const KEY = 'tabs';
const PAGE_PATIENCE_MS = 3000;

/** Tab ids start afresh with the browser. A page that is older than `time` shows that it has not restarted since. */
async function hasRunSince(time: number): Promise<boolean> {
  const tabs = await browser.tabs.query({ url: '*://*/*', discarded: false });
  return new Promise((resolve) => {
    setTimeout(resolve, PAGE_PATIENCE_MS, false);
    const asking = tabs.map(async ({ id: tabId = -1 }) => {
      if (Number(await runInPage(tabId, () => performance.timeOrigin)) < time) resolve(true);
    });
    // A page that takes no script proves nothing either way.
    Promise.all(asking).then(() => resolve(false));
  });
}

async function take(): Promise<unknown> {
  const note = localStorage.getItem(KEY);
  if (!note) return [];
  localStorage.removeItem(KEY);
  const { time, tabs } = JSON.parse(note);
  return (await hasRunSince(time)) ? tabs : [];
}

export function createFirefoxHandOver(): HandOver {
  let kept: KeptTab[] = [];
  // A browser that quits closes its tabs first, and leaves no time for anything slower than this. A forced quit reports
  // no closing, and cannot be told from a reload.
  browser.tabs.onRemoved.addListener((closedId) => {
    kept = kept.filter(({ tabId }) => tabId !== closedId);
  });
  addEventListener('pagehide', () => {
    if (kept.length > 0) localStorage.setItem(KEY, JSON.stringify({ time: Date.now(), tabs: kept }));
  });
  const keep = async (tabs: KeptTab[]): Promise<void> => {
    const open = tabs.length > 0 ? await browser.tabs.query({}) : [];
    const ordinary = new Set(open.filter(({ incognito }) => !incognito).map(({ id }) => id));
    kept = tabs.filter(({ tabId }) => ordinary.has(tabId));
  };
  return { keep, take };
}
