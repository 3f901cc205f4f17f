import type * as v from 'valibot';
import { sameData, unique, withoutUndefined } from '../../shared/collections.ts';
import { Refusal } from '../../shared/refusal.ts';
import type { Profile, ProfileFields, Rule, RuleFile, storedProfileSchema, storedRuleSchema } from './schema.ts';

export type StoredRule = v.InferOutput<typeof storedRuleSchema>;
export type StoredProfile = v.InferOutput<typeof storedProfileSchema>;

function newId(): string {
  return crypto.randomUUID().slice(-12);
}

export function storeRule(rule: Rule): StoredRule {
  return { ...rule, id: newId() };
}

export function storeProfile(profile: Profile): StoredProfile {
  return { ...profile, id: newId(), rules: (profile.rules ?? []).map(storeRule) };
}

export function withoutId({ id: _id, ...rule }: StoredRule): Rule {
  return rule;
}

export function ruleFileOf(profiles: Profile[]): RuleFile {
  return { format: 'headertap', version: 1, profiles };
}

export function toRuleFile(profiles: StoredProfile[]): RuleFile {
  return ruleFileOf(profiles.map(({ id: _id, rules, ...fields }) => ({ ...fields, rules: rules.map(withoutId) })));
}

/** Applies the change from `from` to `to` on fields that may have changed since. Refuses if both touch one key. */
export function mergeChange<Fields extends Rule | ProfileFields>(current: Fields, from: Fields, to: Fields): Fields {
  const keys = unique([current, to].flatMap(Object.keys)) as (keyof Fields & string)[];
  const merged = keys.map((key) => {
    if (sameData(from[key], to[key])) return [key, current[key]];
    if (sameData(current[key], from[key]) || sameData(current[key], to[key])) return [key, to[key]];
    throw new Refusal('conflict', key);
  });
  return withoutUndefined(Object.fromEntries(merged));
}
