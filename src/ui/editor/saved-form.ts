import { variableNamesIn } from '../../rules/edit/template.ts';
import type { HeaderEdit, Match, Rule, Variable } from '../../rules/model/schema.ts';
import { sameData } from '../../shared/collections.ts';
import { basicAuthorization } from '../../shared/credentials.ts';

export function isBlank({ name, value }: HeaderEdit): boolean {
  return !name && !value;
}

/** Writing one of the profile's variables into a value makes it a template. One that was there as text stays text. */
export function withValue(edit: HeaderEdit, value: string, variables: Variable[] = []): HeaderEdit {
  const named = variableNamesIn(edit.value ?? '').length > 0 ? [] : variableNamesIn(value);
  return { ...edit, value, ...(variables.some(({ name }) => named.includes(name)) && { template: true }) };
}

export function editsToSave(edits: HeaderEdit[] = []): HeaderEdit[] {
  return edits
    .filter((edit) => !isBlank(edit))
    .map(({ value = '', ...edit }) => withEncodedBasic(edit.op === 'remove' ? edit : { ...edit, value }));
}

function withoutEmpty<Fields extends object>(fields: Fields): Fields {
  const isEmpty = (value: unknown): boolean =>
    value === '' || (typeof value === 'object' && Object.keys(value ?? {}).length === 0);
  return Object.fromEntries(
    Object.entries(fields).filter(([, value]) => value !== undefined && !isEmpty(value)),
  ) as Fields;
}

export function matchToSave(match: Match = {}): Match {
  const words = (list: string[] = []): string[] => list.map((word) => word.trim()).filter(Boolean);
  return withoutEmpty({ ...match, pageHosts: words(match.pageHosts), methods: words(match.methods) });
}

export function limitsAnything(match: Match | undefined): boolean {
  return Object.keys(matchToSave(match)).length > 0;
}

/** One set of conditions for the requests that pass both. Undefined where each has its own list of one kind. */
export function withScope(match: Match, scope: Match | undefined): Match | undefined {
  const { excludeUrls: excluded = [], ...own } = matchToSave(match);
  const { excludeUrls = [], ...shared } = matchToSave(scope);
  if (!sameData({ ...own, ...shared }, { ...shared, ...own })) return undefined;
  const further = excludeUrls.filter((pattern) => !excluded.some((other) => sameData(pattern, other)));
  return matchToSave({ ...own, ...shared, excludeUrls: [...excluded, ...further] });
}

/** The rule as it is saved: without blank rows, and without the keys that say nothing. */
export function ruleToSave(rule: Rule): Rule {
  return withoutEmpty({
    ...rule,
    match: matchToSave(rule.match),
    request: editsToSave(rule.request),
    response: editsToSave(rule.response),
  });
}

/** `user:password` in a Basic credential that is still to be encoded. Base64 has no colon. */
export function plainBasic({ name = '', value = '', template }: HeaderEdit): string | undefined {
  return /authorization$/i.test(name.trim()) && !template ? /^basic +(.*:.*)$/i.exec(value)?.[1] : undefined;
}

function withEncodedBasic(edit: HeaderEdit): HeaderEdit {
  const plain = plainBasic(edit);
  return plain ? { ...edit, value: basicAuthorization(plain) } : edit;
}
