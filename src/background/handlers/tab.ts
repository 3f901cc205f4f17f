import browser from 'webextension-polyfill';
import { hasServiceWorker } from '../../content/page-functions.ts';
import { runInPage } from '../../platform/tabs.ts';
import type { Handlers } from '../services.ts';
import { setTab, settingsOf, type TabSettingsNeeds } from '../tabs/tab-settings.ts';
import { editHeaders } from './edit-headers.ts';

const PAGE_PATIENCE_MS = 200;

/** A page that is busy, or stopped at a breakpoint, runs no script, and must not hold the popup up. */
async function pageHasServiceWorker(tabId: number): Promise<boolean> {
  const giveUp = new Promise((resolve) => setTimeout(resolve, PAGE_PATIENCE_MS));
  return (await Promise.race([runInPage(tabId, hasServiceWorker), giveUp])) === true;
}

export const tabHandlers: Handlers<
  'setTab' | 'getTab' | 'setDraft' | 'editHeaders' | 'reloadTab' | 'openPage',
  TabSettingsNeeds
> = {
  setTab,
  editHeaders,

  async getTab({ openTabs, tabStates, engine }, request) {
    const tabId = request.tabId ?? (await openTabs.activeId());
    const url = openTabs.workableUrl((await openTabs.require(tabId)).url)?.href;
    const controlled = tabStates.get(tabId).listening && (await pageHasServiceWorker(tabId));
    const state = tabStates.get(tabId);
    const { rules, draft, cors } = state;
    const { dropsFramePolicy } = engine;
    return {
      ...settingsOf(state),
      tabId,
      url,
      rules,
      draft,
      corsOrigin: cors?.origin,
      dropsFramePolicy,
      hasServiceWorker: controlled,
    };
  },

  async setDraft({ openTabs, tabStates }, { tabId, draft }) {
    await openTabs.require(tabId);
    await tabStates.save(tabId, { ...tabStates.get(tabId), draft });
  },

  reloadTab: (_services, { tabId }) => browser.tabs.reload(tabId),

  async openPage(_services, { page, tabId }) {
    if (page === 'options') return browser.runtime.openOptionsPage();
    const url = browser.runtime.getURL(`src/ui/popup/index.html?tabId=${tabId}`);
    await browser.windows.create({ url, type: 'popup', width: 1000, height: 720 });
  },
};
