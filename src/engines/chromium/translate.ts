import type { Stamp } from '../../rules/edit/template.ts';
import type { PlacedRule } from '../../rules/model/prepared.ts';
import { attempt, type Refusal } from '../../shared/refusal.ts';
import type { Text } from '../../shared/text.ts';
import type { Member } from './ladder.ts';
import { exclusionScopes } from './rule-scopes.ts';
import type { Condition, Scope } from './scope.ts';
import { caveatsOf, checkSupport, hasTemplates, withFixedTemplates } from './support.ts';
import { unitsOf } from './units.ts';

/** One rule in Chromium's terms, before any other rule is taken into account. */
export interface Translation {
  rule: PlacedRule;
  members: Member[];
  exclusions: Scope[];
  caveats: Text[];
}

const translations = new WeakMap<PlacedRule, Translation | Refusal>();

export function translate(source: PlacedRule, stampOf: (id: string) => Stamp, extra?: Condition): Translation {
  checkSupport(source);
  const rule = hasTemplates(source) ? withFixedTemplates(source, stampOf(source.id)) : source;
  // A stored browser rule runs at start-up before the background can see that it has expired, and the browser may stay
  // closed for any length of time. So one that expires is kept for this session only.
  const session = rule.expiresAt !== undefined;
  const members = unitsOf(rule).map((unit) => ({
    ...unit,
    scopes: extra ? unit.scopes.map((scope) => ({ ...scope, extra })) : unit.scopes,
    ruleId: rule.id,
    session,
  }));
  return { rule, members, exclusions: exclusionScopes(rule), caveats: caveatsOf(source) };
}

export function cachedTranslation(rule: PlacedRule, stampOf: (id: string) => Stamp): Translation | Refusal {
  const translation = translations.get(rule) ?? attempt(() => translate(rule, stampOf));
  if (!hasTemplates(rule)) translations.set(rule, translation);
  return translation;
}
