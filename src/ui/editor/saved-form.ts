import type { HeaderEdit, Match, Rule } from '../../rules/model/schema.ts';
import { basicAuthorization } from '../../shared/credentials.ts';

export function isBlank({ name, value }: HeaderEdit): boolean {
  return !name && !value;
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

/** The rule as it is saved: without blank rows, and without the keys that say nothing. */
export function ruleToSave(rule: Rule): Rule {
  const words = (list: string[] = []): string[] => list.map((word) => word.trim()).filter(Boolean);
  const match: Match = { ...rule.match, pageHosts: words(rule.match?.pageHosts), methods: words(rule.match?.methods) };
  return withoutEmpty({
    ...rule,
    match: withoutEmpty(match),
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
