import browser from 'webextension-polyfill';
import type { Notice } from '../protocol/requests.ts';
import { messageOf } from '../shared/refusal.ts';

const LOG_NOTICE_MS = 150;
const waitingTabs = new Set<number>();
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
  if (!pagesMayBeOpen || waitingTabs.has(tabId)) return;
  waitingTabs.add(tabId);
  setTimeout(() => {
    waitingTabs.delete(tabId);
    broadcast({ notice: 'log', tabId });
  }, LOG_NOTICE_MS);
}
