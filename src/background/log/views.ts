import type { Exchange } from '../../formats/log/exchange.ts';
import type { EntryView, HeaderRow, LogEntry, LogRow, RuleLink } from '../../protocol/log.ts';
import { say, t } from '../../protocol/translate.ts';
import { rankEdits } from '../../rules/edit/precedence.ts';
import type { PlacedRule, Verdict } from '../../rules/model/prepared.ts';
import type { Side } from '../../rules/model/schema.ts';
import { isSwitch } from '../../rules/model/switches.ts';
import { groupBy } from '../../shared/collections.ts';
import { diffHeaders } from '../../shared/header-diff.ts';
import type { Header } from '../../shared/http.ts';
import { clip } from '../../shared/text.ts';
import { corsChanged, type Entry, effectiveCauses, findHeader, summaryOf } from './entry.ts';
import { notesFor } from './notes.ts';

const CORS: RuleLink = { id: 'cors', name: '' };

function named(links: RuleLink[]): RuleLink[] {
  const byId = new Map(links.map(({ id, name }) => [id, { id, name: isSwitch(id) ? t(`switch_${id}`) : name }]));
  return [...byId.values()];
}

/** The last that is known of one side's headers. */
function latest(entry: Entry, side: Side): Header[] {
  const { before, after } = entry[side];
  return after.length > 0 ? after : before;
}

export function toLogEntry(entry: Entry, log: Entry[], verdicts: Map<string, Verdict>): LogEntry {
  const rules = [
    ...effectiveCauses(entry).map(({ rule }) => rule),
    ...(entry.routedBy ? [entry.routedBy] : []),
    ...(entry.response.after.some(({ name }) => corsChanged(entry, name)) ? [CORS] : []),
  ];
  const notes = notesFor(entry, log, verdicts).map(({ rule, text }) => (rule ? `${rule.name}: ` : '') + say(text));
  return {
    ...summaryOf(entry),
    request: entry.request,
    response: entry.response,
    rules: named(rules),
    notes,
    problems: [],
  };
}

export function toRows(log: Entry[], query: string): LogRow[] {
  const lowerQuery = query.trim().toLowerCase();
  const pages = new Set(log.filter(({ broughtPage }) => broughtPage).map(({ requestId }) => requestId));
  return log.flatMap((entry) => {
    // Of a page's hops, only the first starts it.
    const startsPage = pages.delete(entry.requestId);
    const inUrl = !lowerQuery || entry.url.toLowerCase().includes(lowerQuery);
    const header = inUrl ? undefined : findHeader(entry, lowerQuery);
    if (!inUrl && !header) return [];
    return {
      ...summaryOf(entry),
      url: clip(entry.url, 2000),
      startsPage,
      failed: Boolean(entry.error) || (entry.status ?? 0) >= 400,
      found: header?.name,
    };
  });
}

/** The origins that a tab has called: first those that pages fetch from, then the busiest. */
export function calledOrigins(log: Entry[]): string[] {
  const byOrigin = groupBy(
    log,
    ({ url }) =>
      /^\w+:\/\/[^/]*/
        .exec(url)?.[0]
        .replace(/^ws/, 'http')
        .replace(/(?<=\/\/).*@/, '') ?? '',
  );
  const calls = (entries: Entry[]): number =>
    entries.filter(({ type }) => /^(?:xmlhttprequest|websocket)$/.test(type)).length;
  return [...byOrigin]
    .map(([origin, entries]) => ({ origin, calls: calls(entries), all: entries.length }))
    .sort((a, b) => b.calls - a.calls || b.all - a.all)
    .map(({ origin }) => origin);
}

/** `matching` holds the rules that would match the same request now. */
export function toEntryView(
  entry: Entry,
  log: Entry[],
  verdicts: Map<string, Verdict>,
  matching: PlacedRule[],
): EntryView {
  const causes = effectiveCauses(entry);
  const rowsOf = (side: Side): HeaderRow[] => {
    const deciding = rankEdits(matching, side).filter(
      ({ lostTo, rule, edit }) => !lostTo && !isSwitch(rule.id) && !edit.part,
    );
    return diffHeaders(entry[side].before, latest(entry, side)).map((row) => {
      const key = row.name.toLowerCase();
      const own = causes
        .filter((cause) => cause.side === side && cause.name.toLowerCase() === key)
        .map(({ rule }) => rule);
      const cors = side === 'response' && corsChanged(entry, key) ? [CORS] : [];
      const decidedBy = deciding.find(({ edit }) => edit.key === key)?.rule.id;
      return { ...row, rules: row.change === 'same' ? [] : named([...own, ...cors]), decidedBy };
    });
  };
  const notes = notesFor(entry, log, verdicts).map(({ rule, text }) => ({ rule, text: say(text) }));
  return {
    ...summaryOf(entry),
    request: rowsOf('request'),
    response: rowsOf('response'),
    notes,
    problems: [],
    missed: [],
    missedCount: 0,
  };
}

export function toExchange(entry: Entry): Exchange {
  return {
    ...summaryOf(entry),
    statusLine: entry.statusLine,
    body: entry.body,
    request: latest(entry, 'request'),
    response: latest(entry, 'response'),
  };
}
