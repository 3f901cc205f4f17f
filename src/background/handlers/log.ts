import browser from 'webextension-polyfill';
import { toCurl } from '../../formats/log/curl.ts';
import { toFetch } from '../../formats/log/fetch.ts';
import { toHar } from '../../formats/log/har.ts';
import { redactExchanges } from '../../formats/redact.ts';
import { say } from '../../protocol/translate.ts';
import { parseWebUrl } from '../../rules/match/hosts.ts';
import { Refusal } from '../../shared/refusal.ts';
import { calledOrigins, toEntryView, toExchange, toLogEntry, toRows } from '../log/views.ts';
import type { Handlers, Needs } from '../services.ts';

export const logHandlers: Handlers<
  'getLog' | 'getRows' | 'getEntry' | 'clearLog' | 'exportLog',
  Needs<'listening' | 'enforcer'>
> = {
  async getLog({ listening, enforcer }, { tabId }) {
    const log = [...listening.entriesOf(tabId)];
    const entries = log.map((entry) => toLogEntry(entry, log, enforcer.verdicts));
    await listening.flushLogs();
    return entries;
  },

  getRows({ listening }, { tabId, query }) {
    const log = listening.entriesOf(tabId);
    return {
      rows: toRows(log, query),
      total: log.length,
      dropped: listening.get(tabId)?.log.dropped ?? 0,
      origins: calledOrigins(log),
    };
  },

  getEntry({ listening, enforcer }, { tabId, id }) {
    const log = listening.entriesOf(tabId);
    const entry = log.find((candidate) => candidate.id === id);
    if (!entry) return null;
    const facts = {
      url: new URL(entry.url),
      method: entry.method,
      type: entry.type,
      page: parseWebUrl(entry.page),
      tabId,
    };
    return toEntryView(entry, log, enforcer.verdicts, enforcer.matchersAt(Infinity).inForce(facts));
  },

  clearLog: ({ listening }, { tabId }) => listening.get(tabId)?.clearLog(),

  exportLog({ listening }, { tabId, format, id, credentials }) {
    const whole = listening
      .entriesOf(tabId)
      .filter((entry) => id === undefined || entry.id === id)
      .map(toExchange);
    const exchanges = credentials ? whole : redactExchanges(whole);
    if (format === 'har') return toHar(exchanges, browser.runtime.getManifest().version, say);
    if (!exchanges[0]) throw new Refusal('goneEntry');
    return format === 'curl' ? toCurl(exchanges[0], say) : toFetch(exchanges[0], say);
  },
};
