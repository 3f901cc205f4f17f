import browser from 'webextension-polyfill';
import type { Notice } from '../protocol/requests.ts';
import { messageOf } from '../shared/refusal.ts';

const LOG_NOTICE_MS = 150;
/** Each notice has the inspector read the whole log again, which takes time from a page that is loading. */
const BUSY_LOG_NOTICE_MS = 750;
const BUSY_CHANGES = 30;
/** How often each tab's log has changed since its last notice. */
const logChanges = new Map<number, number>();
let pagesMayBeOpen = true;

async function broadcast(notice: Notice): Promise<void> {
  try {
    await browser.runtime.sendMessage(notice);
  } catch (error) {
    // Having no page open to tell is the usual case, and a page may close while it is being told.
    if (!/Receiving end does not exist|closed|unloaded|disconnected/.test(messageOf(error))) throw error;
    if (/Receiving end/.test(messageOf(error))) pagesMayBeOpen = false;
  }
}

export function notePageIsOpen(): void {
  pagesMayBeOpen = true;
}

export function notifyStateChanged(): void {
  broadcast({ notice: 'state' });
}

export function notifyLogChanged(tabId: number): void {
  if (!pagesMayBeOpen) return;
  const changes = logChanges.get(tabId) ?? 0;
  logChanges.set(tabId, changes + 1);
  if (changes > 0) return;
  const send = (): void => {
    logChanges.delete(tabId);
    broadcast({ notice: 'log', tabId });
  };
  setTimeout(() => {
    if ((logChanges.get(tabId) ?? 0) < BUSY_CHANGES) send();
    else setTimeout(send, BUSY_LOG_NOTICE_MS - LOG_NOTICE_MS);
  }, LOG_NOTICE_MS);
}
