import { groupBy } from '../../shared/collections.ts';
import { Refusal } from '../../shared/refusal.ts';
import { clip, type Text, text } from '../../shared/text.ts';
import { type RankedEdit, rankEdits } from '../edit/precedence.ts';
import { labelOf } from '../model/describe.ts';
import type { Edit, PlacedRule, RequestFacts, Verdict } from '../model/prepared.ts';
import { foldType, RESOURCE_TYPES } from '../model/resource-types.ts';
import type { StoredRule } from '../model/stored.ts';
import { routeRequest } from '../route/routes.ts';
import { parseWebUrl, requireWebUrl } from './hosts.ts';
import { findMismatch } from './matching.ts';

export interface Question {
  url: string;
  method?: string;
  resourceType?: string;
  pageUrl?: string;
  tabId?: number;
}

export type ExplainedEdit = Omit<Edit, 'key' | 'value' | 'variables'> & { value?: string };

export interface RuleOutcome<Reason = string> {
  id: string;
  name: string;
  outcome: 'applies' | 'loses' | 'misses' | 'inactive';
  reason: Reason | null;
}

export interface Explanation<Reason = string> {
  request: ExplainedEdit[];
  response: ExplainedEdit[];
  redirect: string | null;
  block: boolean;
  rules: RuleOutcome<Reason>[];
}

/** With no type given, the question is about a navigation, or about a fetch when it names a page. */
export function toRequestFacts(
  { url: address, method, resourceType, pageUrl, tabId }: Question,
  tabUrl?: string,
): RequestFacts {
  const url = requireWebUrl(address);
  const assumed = url.protocol.startsWith('ws') ? 'websocket' : pageUrl ? 'xmlhttprequest' : 'main_frame';
  const type = foldType(resourceType ?? assumed);
  if (!type) throw new Refusal('badType', clip(resourceType ?? ''), RESOURCE_TYPES.join(', '));
  const page = type === 'main_frame' ? url : pageUrl ? requireWebUrl(pageUrl) : parseWebUrl(tabUrl);
  return { url, method: method?.toUpperCase() ?? 'GET', type, page, tabId };
}

function applied(edits: RankedEdit[]): ExplainedEdit[] {
  return edits
    .filter(({ lostTo }) => !lostTo)
    .map(({ edit: { key: _key, variables: _variables, value, ...edit } }) =>
      edit.op === 'remove' ? edit : { ...edit, value },
    );
}

function inactiveOutcomes(stored: StoredRule[], verdicts: Map<string, Verdict>): RuleOutcome<Text>[] {
  return stored.flatMap((rule) => {
    const { state, messages: [reason = text('state_off')] = [] } = verdicts.get(rule.id) ?? {};
    return state === 'active' ? [] : { id: rule.id, name: labelOf(rule), outcome: 'inactive', reason };
  });
}

/** `rules` are those in force. Any of `stored` that are not get listed too, with their verdicts. */
export function explain(
  rules: PlacedRule[],
  request: RequestFacts,
  stored: StoredRule[],
  verdicts: Map<string, Verdict>,
): Explanation<Text> {
  const mismatches = new Map(rules.map((rule) => [rule, findMismatch(rule, request)]));
  const matching = rules.filter((rule) => !mismatches.get(rule)).sort((a, b) => a.order - b.order);
  const routing = routeRequest(matching, request);
  const requestEdits = routing ? [] : rankEdits(matching, 'request');
  const responseEdits = routing ? [] : rankEdits(matching, 'response');
  const editsByRule = groupBy([...requestEdits, ...responseEdits], ({ rule }) => rule);

  function outcomeOf(rule: PlacedRule): Pick<RuleOutcome<Text>, 'outcome' | 'reason'> {
    const mismatch = mismatches.get(rule);
    if (mismatch) return { outcome: 'misses', reason: text(`miss_${mismatch}`) };
    if (routing && routing.rule !== rule) return { outcome: 'loses', reason: text('lostToRoute', routing.rule.label) };
    if (rule.route && !routing) {
      const last = matching.findLast(({ route }) => route) ?? rule;
      return { outcome: 'loses', reason: last === rule ? text('lostNoTarget') : text('lostToRoute', last.label) };
    }
    const own = editsByRule.get(rule) ?? [];
    const lost = own.find(({ lostTo }) => lostTo);
    return {
      outcome: lost && own.every(({ lostTo }) => lostTo) ? 'loses' : 'applies',
      reason: lost?.lostTo ? text('lostTo', lost.edit.name, lost.lostTo.label) : null,
    };
  }

  return {
    request: applied(requestEdits),
    response: applied(responseEdits),
    redirect: routing?.target?.href ?? null,
    block: routing !== undefined && !routing.target,
    rules: rules
      .filter((rule) => mismatches.get(rule) !== 'tab')
      .map((rule) => ({ id: rule.id, name: rule.label, ...outcomeOf(rule) }))
      .concat(inactiveOutcomes(stored, verdicts)),
  };
}
