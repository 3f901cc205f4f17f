import type * as v from 'valibot';
import type { Profile, Rule, RuleFile, storedProfileSchema, storedRuleSchema } from './schema.ts';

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
