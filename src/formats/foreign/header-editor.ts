import { urlPrefix } from '../../rules/match/reach.ts';
import { foldType, RESOURCE_TYPES } from '../../rules/model/resource-types.ts';
import type { HeaderEdit, Match, Profile, Rule, UrlPattern } from '../../rules/model/schema.ts';
import { addTo, type Fields, isFields } from '../../shared/collections.ts';
import { COMMON_METHODS } from '../../shared/http.ts';
import { Refusal } from '../../shared/refusal.ts';
import { text } from '../../shared/text.ts';
import { convertMethods, convertTypes, enabledIf, matchOf, noteCase, without } from './conditions.ts';
import { fieldsOf, isOn, labelAt, listAt, stringAt, stringOf, stringsAt } from './fields.ts';
import { withExclusions } from './plain-matches.ts';
import { literalTarget, replaceInUrl } from './redirects.ts';
import type { ImportReport, NoteChange } from './report.ts';
import { allOf, exactHost, wholeUrl } from './url-patterns.ts';

export const HEADER_EDITOR_LISTS = ['request', 'sendHeader', 'receiveHeader', 'receiveBody'];

const LIST_TYPES = ['', 'modifySendHeader', 'modifyReceiveHeader', 'modifyReceiveBody'];
const MATCH_TYPES = new Map(
  Object.entries({ all: 'all', url: 'url', prefix: 'urlPrefix', domain: 'domain', regexp: 'regex' }),
);
const CONDITION_KEYS = /^(?:all|url|urlPrefix|(?:exclude)?(?:domain|regex|method|resourceTypes))$/i;

/** The rule's condition in the form that version 5.1 brought in. */
function conditionOf(rule: Fields): Fields {
  if (rule.condition) return fieldsOf(rule.condition, 'condition');
  const pattern = stringAt(rule, 'pattern');
  const matchType = stringAt(rule, 'matchType') || stringAt(rule, 'type');
  const key = MATCH_TYPES.get(matchType);
  if (!key && (matchType || pattern)) throw new Refusal('skipFilter', matchType || 'matchType');
  return { [key ?? 'all']: pattern, excludeRegex: stringAt(rule, 'exclude') };
}

/** Header Editor's two engines read a condition differently. Each key gets the narrower reading. */
function convertCondition(condition: Fields, remark: NoteChange): { match: Match; urlLists: UrlPattern[][] } {
  const unknown = Object.keys(condition).find((key) => !CONDITION_KEYS.test(key) && listAt(condition, key).length > 0);
  if (unknown) throw new Refusal('skipFilter', unknown);
  const filled = (key: string): string[] => stringsAt(condition, key).filter(Boolean);
  if (filled('domain').length > 0) remark('changeExactHost');
  if (filled('excludeDomain').length > 0) remark('changeExcludeHost');
  const excludedTypes = filled('excludeResourceTypes').map((name) => foldType(name) ?? name);
  return {
    urlLists: [filled('url').map(wholeUrl), filled('urlPrefix').map(urlPrefix), filled('domain').map(exactHost)],
    match: {
      excludeUrls: [
        ...filled('excludeRegex').map((regex) => ({ regex })),
        ...filled('excludeDomain').map((host) => ({ host })),
      ],
      methods: without(convertMethods(filled('method')), convertMethods(filled('excludeMethod')), COMMON_METHODS),
      types: without(convertTypes(filled('resourceTypes'), remark), excludedTypes, RESOURCE_TYPES),
    },
  };
}

function editsOf(rule: Fields, remark: NoteChange): HeaderEdit[] {
  const listed = Object.entries(fieldsOf(rule.headers, 'headers'));
  const single = isFields(rule.action) ? [[stringAt(rule.action, 'name'), rule.action.value] as const] : [];
  const edits = (listed.length > 0 ? listed : single).map(([name, written]): HeaderEdit => {
    const value = stringOf(written, name);
    if (!value) remark('changeEmptyRemoves');
    return value && value !== '_header_editor_remove_' ? { op: 'set', name, value } : { op: 'remove', name };
  });
  if (!edits.some(({ name }) => name)) throw new Refusal('skipNoName');
  return edits.filter(({ name }) => name);
}

function actionOf(rule: Fields, ruleType: string, remark: NoteChange): Rule {
  if (ruleType === 'cancel') return { block: true };
  if (ruleType === 'redirect') return { redirect: { url: literalTarget(stringAt(rule, 'to')) } };
  if (ruleType === 'modifySendHeader') return { request: editsOf(rule, remark) };
  const withHeaders = ruleType === 'modifyReceiveBody' && Object.keys(fieldsOf(rule.headers, 'headers')).length > 0;
  if (ruleType === 'modifyReceiveHeader' || withHeaders) return { response: editsOf(rule, remark) };
  throw new Refusal('skipKind', ruleType || '?');
}

function convertRule(rule: Fields, ruleType: string, remark: NoteChange): Rule[] {
  if (isOn(rule.isFunction)) throw new Refusal('skipCode');
  const condition = conditionOf(rule);
  const { match, urlLists } = convertCondition(condition, remark);
  const regex = stringAt(condition, 'regex');
  noteCase({ urls: [{ regex }] }, remark);
  const on = enabledIf(isOn(rule.enable ?? true));
  if (ruleType === 'redirect' && regex) {
    const replacements = replaceInUrl(regex, stringAt(rule, 'to'), urlLists, remark);
    if (/^\$\d$/.test(stringAt(rule, 'to'))) remark('changeNoDecoding');
    return replacements.map(({ urls, redirect }) => ({ ...on, ...matchOf({ urls, ...match }, remark), redirect }));
  }
  const { urls: own = [], ...others } = withExclusions({ urls: regex ? [{ regex }] : [], ...match });
  const urls = allOf([own, ...urlLists], remark);
  return [{ ...on, ...matchOf({ urls, ...others }, remark), ...actionOf(rule, ruleType, remark) }];
}

export function convertHeaderEditor(file: Fields, report: ImportReport): Profile[] {
  const groups = new Map<string, Rule[]>();
  for (const [listIndex, key] of HEADER_EDITOR_LISTS.entries()) {
    for (const [index, source] of listAt(file, key).entries()) {
      const name = labelAt(source, 'name') ?? `${key} ${index + 1}`;
      const ruleType = labelAt(source, 'ruleType') ?? (LIST_TYPES[listIndex] || labelAt(source, 'action')) ?? '';
      const rules = report.convert(name, (remark) => convertRule(fieldsOf(source, key), ruleType, remark));
      if (rules.length > 0 && ruleType === 'modifyReceiveBody') report.skip(name, text('skipBody'));
      for (const rule of rules) addTo(groups, labelAt(source, 'group') ?? 'Header Editor', rule);
    }
  }
  return [...groups].map(([name, rules]) => ({ name, rules }));
}
