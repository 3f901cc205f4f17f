import type { StoredProfile, StoredRule } from '../../rules/model/stored.ts';
import { Refusal } from '../../shared/refusal.ts';
import type { Needs } from '../services.ts';

/** What holds a rule: a profile, by its id, or a tab, by its number. */
export type Owner = string | number;

export function findProfile({ store }: Needs<'store'>, id: string): { profile: StoredProfile; index: number } {
  const index = store.state.profiles.findIndex((profile) => profile.id === id);
  const profile = store.state.profiles[index];
  if (!profile) throw new Refusal('goneProfile');
  return { profile, index };
}

export function rulesOf(services: Needs<'store' | 'tabStates'>, owner: Owner): StoredRule[] {
  return typeof owner === 'number' ? services.tabStates.get(owner).rules : findProfile(services, owner).profile.rules;
}

function allOwners({ store, tabStates }: Needs<'store' | 'tabStates'>): (readonly [Owner, { rules: StoredRule[] }])[] {
  return [...store.state.profiles.map((profile) => [profile.id, profile] as const), ...tabStates.all];
}

export function findRule(
  services: Needs<'store' | 'tabStates'>,
  id: string,
): { owner: Owner; rule: StoredRule; index: number } {
  for (const [owner, { rules }] of allOwners(services)) {
    const index = rules.findIndex((rule) => rule.id === id);
    const rule = rules[index];
    if (rule) return { owner, rule, index };
  }
  throw new Refusal('goneRule');
}

/** Gives some owners new lists of rules: all of them, or none. */
export async function replaceRules(
  { openTabs, store, writer }: Needs<'store' | 'writer' | 'openTabs'>,
  lists: Map<Owner, StoredRule[]>,
): Promise<void> {
  const tabs = new Map<number, { rules: StoredRule[] }>();
  for (const [owner, rules] of lists) {
    if (typeof owner !== 'number') continue;
    await openTabs.require(owner);
    tabs.set(owner, { rules });
  }
  const profiles = store.state.profiles.map((profile) => {
    const rules = lists.get(profile.id);
    return rules ? { ...profile, rules } : profile;
  });
  await writer.commit({ state: tabs.size < lists.size ? { profiles } : undefined, tabs });
}
