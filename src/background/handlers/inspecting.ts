import browser from 'webextension-polyfill';
import { hasServiceWorker } from '../../content/page-functions.ts';
import { toCurl, toFetch } from '../../formats/log/commands.ts';
import { toHar } from '../../formats/log/har.ts';
import { redactExchanges } from '../../formats/redact.ts';
import { activeTabId, requireTab, runInPage, workableUrl } from '../../platform/tabs.ts';
import { parseWebUrl } from '../../rules/match/hosts.ts';
import { Refusal } from '../../shared/refusal.ts';
import type { App } from '../app.ts';
import type { Entry } from '../log/entry.ts';
import { toEntryView, toExchange, toLogEntry, toRows } from '../log/views.ts';
import { setTab, settingsOf } from '../tabs/tab-settings.ts';
import { editHeaders } from './edit-headers.ts';
import type { Handlers } from './handlers.ts';

const PAGE_PATIENCE_MS = 200;

function entriesOf(app: App, tabId: number): Entry[] {
  return app.controllers.get(tabId)?.log.entries ?? [];
}

/** A page that is busy, or stopped at a breakpoint, runs no script, and must not hold the popup up. */
async function pageHasServiceWorker(tabId: number): Promise<boolean> {
  const giveUp = new Promise((resolve) => setTimeout(resolve, PAGE_PATIENCE_MS));
  return (await Promise.race([runInPage(tabId, hasServiceWorker), giveUp])) === true;
}

export const inspectingHandlers: Handlers<
  | 'setTab'
  | 'getTab'
  | 'setDraft'
  | 'editHeaders'
  | 'getLog'
  | 'getRows'
  | 'getEntry'
  | 'clearLog'
  | 'exportLog'
  | 'reloadTab'
  | 'openPage'
> = {
  setTab,
  editHeaders,

  async getTab(app, request) {
    const tabId = request.tabId ?? (await activeTabId());
    const url = workableUrl((await requireTab(tabId)).url, app.engine.protectedHosts)?.href;
    const controlled = app.tabs.get(tabId).listening && (await pageHasServiceWorker(tabId));
    const state = app.tabs.get(tabId);
    const { rules, draft, cors } = state;
    const { dropsFramePolicy } = app.engine;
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

  async setDraft(app, { tabId, draft }) {
    await requireTab(tabId);
    await app.tabs.save(tabId, { ...app.tabs.get(tabId), draft });
  },

  async getLog(app, { tabId }) {
    const log = [...entriesOf(app, tabId)];
    const entries = log.map((entry) => toLogEntry(entry, log, app.enforcer.verdicts));
    await app.archive?.flush();
    return entries;
  },

  getRows(app, { tabId, query }) {
    const log = entriesOf(app, tabId);
    return { rows: toRows(log, query), total: log.length, dropped: app.controllers.get(tabId)?.log.dropped ?? 0 };
  },

  getEntry(app, { tabId, id }) {
    const log = entriesOf(app, tabId);
    const entry = log.find((candidate) => candidate.id === id);
    if (!entry) return null;
    const facts = {
      url: new URL(entry.url),
      method: entry.method,
      type: entry.type,
      page: parseWebUrl(entry.page),
      tabId,
    };
    return toEntryView(entry, log, app.enforcer.verdicts, app.enforcer.matchersAt(Infinity).inForce(facts));
  },

  clearLog: (app, { tabId }) => app.controllers.get(tabId)?.clearLog(),

  exportLog(app, { tabId, format, id, credentials }) {
    const whole = entriesOf(app, tabId)
      .filter((entry) => id === undefined || entry.id === id)
      .map(toExchange);
    const exchanges = credentials ? whole : redactExchanges(whole);
    if (format === 'har') return toHar(exchanges, browser.runtime.getManifest().version);
    if (!exchanges[0]) throw new Refusal('goneEntry');
    return format === 'curl' ? toCurl(exchanges[0]) : toFetch(exchanges[0]);
  },

  reloadTab: (_app, { tabId }) => browser.tabs.reload(tabId),

  async openPage(_app, { page, tabId }) {
    if (page === 'options') return browser.runtime.openOptionsPage();
    const url = browser.runtime.getURL(`src/ui/popup/index.html?tabId=${tabId}`);
    await browser.windows.create({ url, type: 'popup', width: 1000, height: 720 });
  },
};
