import type { Profile, Rule } from '../rules/model/schema.ts';
import { type StoredProfile, storeProfile, storeRule } from '../rules/model/stored.ts';
import { canonical, groupBy } from '../shared/collections.ts';

/** Switching a rule on or off does not make it another rule. */
function identityOf(rule: Rule): string {
  return canonical({ ...rule, id: undefined, enabled: undefined });
}

/** Adds what is new in `incoming`. Profiles pair up by name, and within a pair, rules by content. */
export function mergeProfiles(existing: StoredProfile[], incoming: Profile[]): StoredProfile[] {
  const merged = [...existing];
  const unpaired = groupBy(existing.entries(), ([, { name }]) => name ?? '');
  for (const profile of incoming) {
    const [index, twin] = unpaired.get(profile.name ?? '')?.shift() ?? [];
    if (index === undefined || !twin) {
      merged.push(storeProfile(profile));
      continue;
    }
    const present = groupBy(twin.rules, identityOf);
    // Rules that were off through their profile must not come alive in a profile that is on.
    const stayOff = profile.enabled === false && twin.enabled !== false;
    const fresh = (profile.rules ?? [])
      .filter((rule) => !present.get(identityOf(rule))?.pop())
      .map((rule) => storeRule(stayOff ? { ...rule, enabled: false } : rule));
    merged[index] = { ...twin, rules: [...twin.rules, ...fresh] };
  }
  return merged;
}
