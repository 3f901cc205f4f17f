import { hideUrlCredentials, isCredential } from '../rules/credentials.ts';
import type { Header } from '../rules/model.ts';
import type { HeaderEdit, Rule, RuleFile } from '../rules/schema.ts';
import { SIDES } from '../rules/vocabulary.ts';

export function redactUrl(url: string): string {
  return hideUrlCredentials(url, 'REDACTED');
}

export function redactHeaders(headers: Header[]): Header[] {
  return headers
    .filter(({ name, value }) => !isCredential(name, value))
    .map(({ name, value }) => ({ name, value: redactUrl(value) }));
}

/** The edit stays, without its value. Whoever imports the file is then told what to fill in. */
function redactEdit(edit: HeaderEdit): HeaderEdit {
  const { value, ...rest } = edit;
  if (!value) return edit;
  return isCredential(edit.name ?? '', value) ? rest : { ...edit, value: redactUrl(value) };
}

function redactRule(rule: Rule): Rule {
  const redacted = { ...rule };
  for (const side of SIDES) if (rule[side]) redacted[side] = rule[side].map(redactEdit);
  if (rule.redirect?.url) redacted.redirect = { ...rule.redirect, url: redactUrl(rule.redirect.url) };
  return redacted;
}

export function redactRuleFile(file: RuleFile): RuleFile {
  return { ...file, profiles: file.profiles.map((profile) => ({ ...profile, rules: profile.rules?.map(redactRule) })) };
}
