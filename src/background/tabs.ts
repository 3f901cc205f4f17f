import browser, { type Tabs } from 'webextension-polyfill';
import { isWithin, parseWebUrl } from '../rules/hosts.ts';
import { messageOf, Refusal } from '../rules/text.ts';

export async function findTab(tabId: number): Promise<Tabs.Tab | undefined> {
  try {
    return await browser.tabs.get(tabId);
  } catch (error) {
    if (/No tab with id|Invalid tab ID/i.test(messageOf(error))) return undefined;
    throw error;
  }
}

export async function requireTab(tabId: number): Promise<Tabs.Tab> {
  const tab = await findTab(tabId);
  if (!tab) throw new Refusal('noSuchTab', tabId);
  return tab;
}

export async function activeTabId(): Promise<number> {
  const [tab] = await browser.tabs.query({ active: true, lastFocusedWindow: true });
  if (tab?.id === undefined) throw new Refusal('noSuchTab', '?');
  return tab.id;
}

/** The tab's address, if extensions can work on its page. */
export function workableUrl(address: string | undefined, protectedHosts: string[]): URL | undefined {
  const url = address?.startsWith('file:') ? new URL(address) : parseWebUrl(address);
  return url && !protectedHosts.some((host) => isWithin(url.hostname, host)) ? url : undefined;
}
