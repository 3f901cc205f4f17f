import browser, { type Tabs } from 'webextension-polyfill';
import { isWithin, parseWebUrl } from '../rules/match/hosts.ts';
import { messageOf, Refusal } from '../shared/refusal.ts';

export interface Frame {
  frameId: number;
  url: string;
}

/** The tabs that the browser has open. */
export interface OpenTabs {
  find(tabId: number): Promise<Tabs.Tab | undefined>;
  /** Refuses when the tab has closed. */
  require(tabId: number): Promise<Tabs.Tab>;
  activeId(): Promise<number>;
  framesOf(tabId: number): Promise<Frame[]>;
  /** A tab's address, if extensions can work on its page. */
  workableUrl(address: string | undefined): URL | undefined;
}

async function findTab(tabId: number): Promise<Tabs.Tab | undefined> {
  try {
    return await browser.tabs.get(tabId);
  } catch (error) {
    if (/No tab with id|Invalid tab ID/i.test(messageOf(error))) return undefined;
    throw error;
  }
}

async function requireTab(tabId: number): Promise<Tabs.Tab> {
  const tab = await findTab(tabId);
  if (!tab) throw new Refusal('noSuchTab', tabId);
  return tab;
}

async function activeTabId(): Promise<number> {
  const [tab] = await browser.tabs.query({ active: true, lastFocusedWindow: true });
  if (tab?.id === undefined) throw new Refusal('noSuchTab', '?');
  return tab.id;
}

export function createOpenTabs(protectedHosts: string[]): OpenTabs {
  return {
    find: findTab,
    require: requireTab,
    activeId: activeTabId,
    framesOf: async (tabId) => (await browser.webNavigation.getAllFrames({ tabId })) ?? [],
    workableUrl(address) {
      const url = address?.startsWith('file:') ? new URL(address) : parseWebUrl(address);
      return url && !protectedHosts.some((host) => isWithin(url.hostname, host)) ? url : undefined;
    },
  };
}

/** Runs a function as a content script of the tab's top page. Gives undefined where extensions cannot run one. */
export async function runInPage<Args extends unknown[]>(
  tabId: number,
  func: (...args: Args) => unknown,
  ...args: Args
): Promise<unknown> {
  try {
    const [frame] = await browser.scripting.executeScript({
      target: { tabId },
      func: func as () => unknown,
      args,
      injectImmediately: true,
    });
    return frame?.result;
  } catch (error) {
    console.debug(`No content script in tab ${tabId}: ${messageOf(error)}`);
    return undefined;
  }
}
