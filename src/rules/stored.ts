import * as v from 'valibot';
import { type Profile, profileFieldsSchema, type Rule, type RuleFile, ruleSchema } from './schema.ts';

// Inside the extension, rules and profiles carry an id, so that pages can name them. Files never do.

export const storedRuleSchema = v.strictObject({ id: v.string(), ...ruleSchema.entries });
export const storedProfileSchema = v.strictObject({
  id: v.string(),
  ...profileFieldsSchema.entries,
  rules: v.array(storedRuleSchema),
});

export type StoredRule = v.InferOutput<typeof storedRuleSchema>;
export type StoredProfile = v.InferOutput<typeof storedProfileSchema>;

export function newId(): string {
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

export function toRuleFile(profiles: StoredProfile[]): RuleFile {
  return {
    format: 'headertap',
    version: 1,
    profiles: profiles.map(({ id: _id, rules, ...fields }) => ({ ...fields, rules: rules.map(withoutId) })),
  };
}
