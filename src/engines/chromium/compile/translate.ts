import type { Stamp } from '../../../rules/edit/template.ts';
import type { PlacedRule } from '../../../rules/model/prepared.ts';
import { attempt, type Refusal } from '../../../shared/refusal.ts';
import type { Text } from '../../../shared/text.ts';
import { exclusionScopes } from '../scopes/rule-scopes.ts';
import type { Condition, Scope } from '../scopes/scope.ts';
import { caveatsOf, checkSupport, hasTemplates, withFixedTemplates } from '../support.ts';
import { type Effect, effectsOf } from './effects.ts';

export interface TranslatedRule {
  rule: PlacedRule;
  effects: Effect[];
  exclusions: Scope[];
  caveats: Text[];
}

const translations = new WeakMap<PlacedRule, TranslatedRule | Refusal>();

export function translate(source: PlacedRule, stampOf: (id: string) => Stamp, extra?: Condition): TranslatedRule {
  checkSupport(source);
  const rule = hasTemplates(source) ? withFixedTemplates(source, stampOf(source.id)) : source;
  const effects = effectsOf(rule).map((effect) => ({
    ...effect,
    scopes: extra ? effect.scopes.map((scope) => ({ ...scope, extra })) : effect.scopes,
  }));
  return { rule, effects, exclusions: exclusionScopes(rule), caveats: caveatsOf(source) };
}

export function cachedTranslation(rule: PlacedRule, stampOf: (id: string) => Stamp): TranslatedRule | Refusal {
  const translation = translations.get(rule) ?? attempt(() => translate(rule, stampOf));
  if (!hasTemplates(rule)) translations.set(rule, translation);
  return translation;
}
