import { type HeaderEdit, type Match, type Profile, type Rule, SIDES, type Side } from '../../rules/model/schema.ts';
import { escapeRegex } from '../../rules/regex/tree.ts';
import { lastGroupUsedBy } from '../../rules/route/routes.ts';
import { type Fields, isFields } from '../../shared/collections.ts';
import { APPENDABLE } from '../../shared/http.ts';
import { attempt, Refusal } from '../../shared/refusal.ts';
import type { Text } from '../../shared/text.ts';
import { enabledIf, matchOf } from './conditions.ts';
import { fieldsOf, labelAt, listAt, recordsAt, stringAt } from './fields.ts';
import {
  alreadyReplaced,
  findsOwnReplacement,
  literalTarget,
  REGEX_SIGNS,
  replacementRules,
  withGroups,
} from './redirects.ts';
import type { ImportReport, NoteChange } from './report.ts';
import { convertSource } from './requestly-source.ts';

const RULE_TYPES = ['Headers', 'UserAgent', 'Redirect', 'Cancel', 'Replace'];

const isActive = (entry: unknown): boolean => labelAt(entry, 'status')?.toLowerCase() === 'active';

function editOf(change: Fields, side: Side, remark: NoteChange): HeaderEdit {
  const [name, type, value] = [stringAt(change, 'header'), stringAt(change, 'type'), stringAt(change, 'value')];
  if (!name) throw new Refusal('skipNoName');
  if (type === 'Remove') return { op: 'remove', name };
  if (type !== 'Add' && type !== 'Modify') throw new Refusal('skipKind', type || '?');
  if (/rq_(?:request_initiator_origin|rand)\(/.test(value)) throw new Refusal('skipValue', value);
  const appends = type === 'Add' && (side === 'response' || APPENDABLE.has(name.toLowerCase()));
  if (!appends) remark(type === 'Add' ? 'changeAddSets' : 'changeAlwaysSets');
  return { op: appends ? 'append' : 'set', name, value };
}

/** One header that cannot come along does not hold back the others of its pair. */
function headerEdits(pair: Fields, remark: NoteChange, skip: (reason: Text) => void): Rule {
  const changes = pair.modifications
    ? fieldsOf(pair.modifications, 'modifications')
    : { [stringAt(pair, 'target')]: [pair] };
  const rule: Rule = {};
  const refusals: Refusal[] = [];
  for (const side of SIDES)
    for (const change of recordsAt(changes, side === 'request' ? 'Request' : 'Response')) {
      const edit = attempt(() => editOf(change, side, remark));
      if (edit instanceof Refusal) refusals.push(edit);
      else rule[side] = [...(rule[side] ?? []), edit];
    }
  if (!rule.request && !rule.response) throw refusals[0] ?? new Refusal('skipNoName');
  for (const { text } of refusals) skip(text);
  return rule;
}

function redirectsOf(pair: Fields, match: Match): Rule[] {
  const destination = stringAt(pair, 'destination');
  if (!/^(?:https?:|\$)/i.test(destination)) throw new Refusal('badRedirectUrl', destination);
  const hasGroups = /Matches$/.test(stringAt(fieldsOf(pair.source, 'source'), 'operator'));
  const url = hasGroups ? destination : literalTarget(destination);
  if (!lastGroupUsedBy(url) || !match.urls?.every(({ regex }) => regex)) return [{ redirect: { url } }];
  return withGroups(match.urls.map(({ regex = '' }) => [regex, url])).map(({ urls, redirect }) => ({
    match: { ...match, urls },
    redirect,
  }));
}

function replacementOf(pair: Fields, match: Match, remark: NoteChange): Rule[] {
  const [from, to] = [stringAt(pair, 'from'), stringAt(pair, 'to')];
  if (!from || pair.to === undefined) throw new Refusal('skipField', from ? 'to' : 'from');
  // Slashes mark a regex, but also enclose a piece of a path that gives way to another.
  const inner = /^\/(.+)\/[gi]{0,2}$/s.exec(from)?.[1];
  const isRegex = inner && (REGEX_SIGNS.test(inner) || !to.startsWith('/'));
  if (isRegex) remark('changeRegex', from);
  const find = isRegex ? inner : escapeRegex(from);
  const guard = findsOwnReplacement(find, to) ? alreadyReplaced(to) : [];
  if (guard.length > 0) remark('changeNoLoop');
  return replacementRules(find, to, match, guard, remark);
}

function convertRule(entry: unknown, name: string, report: ImportReport): Rule[] {
  const ruleType = labelAt(entry, 'ruleType') ?? '?';
  // The earliest rules hold their source and destination themselves.
  const listed = isFields(entry) && RULE_TYPES.includes(ruleType) ? listAt(entry, 'pairs') : [];
  const pairs = listed.length > 0 ? listed : [entry];
  return pairs.flatMap((written, index) => {
    const label = pairs.length > 1 ? `${name} (${index + 1})` : name;
    return report.convert(label, (remark) => {
      if (!RULE_TYPES.includes(ruleType)) throw new Refusal(ruleType === 'Script' ? 'skipCode' : 'skipKind', ruleType);
      const pair = fieldsOf(written, 'pairs');
      const match = matchOf(convertSource(pair.source, remark), remark);
      const base = { ...enabledIf(isActive(entry)), note: labelAt(entry, 'description'), ...match };
      if (ruleType === 'Cancel') return [{ ...base, block: true }];
      if (ruleType === 'Redirect' || ruleType === 'Replace') {
        const rulesOf = ruleType === 'Redirect' ? redirectsOf : replacementOf;
        return rulesOf(pair, match.match ?? {}, remark).map((rule) => ({ ...base, ...rule }));
      }
      if (ruleType === 'Headers')
        return [{ ...base, ...headerEdits(pair, remark, (reason) => report.skip(label, reason)) }];
      if (!stringAt(pair, 'userAgent')) throw new Refusal('skipField', 'userAgent');
      return [{ ...base, request: [{ op: 'set', name: 'User-Agent', value: stringAt(pair, 'userAgent') }] }];
    });
  });
}

export function convertRequestly(entries: unknown[], report: ImportReport): Profile[] {
  const isGroup = (entry: unknown): boolean => labelAt(entry, 'objectType') === 'group';
  const ungrouped = { name: 'Requestly', rules: [] as Rule[] };
  const groups = new Map(
    entries.filter(isGroup).map((group, index) => [
      labelAt(group, 'id') ?? `#${index}`,
      {
        name: labelAt(group, 'name') ?? `Requestly ${index + 1}`,
        ...enabledIf(isActive(group)),
        rules: [] as Rule[],
      },
    ]),
  );
  for (const [index, entry] of entries.entries()) {
    if (isGroup(entry)) continue;
    const rules = convertRule(entry, labelAt(entry, 'name') ?? labelAt(entry, 'id') ?? `#${index + 1}`, report);
    (groups.get(labelAt(entry, 'groupId') ?? '') ?? ungrouped).rules.push(...rules);
  }
  return [...(ungrouped.rules.length > 0 ? [ungrouped] : []), ...groups.values()];
}
