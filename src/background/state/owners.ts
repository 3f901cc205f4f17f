import { requireTab } from '../../platform/tabs.ts';
import type { StoredProfile, StoredRule } from '../../rules/model/stored.ts';
import { Refusal } from '../../shared/refusal.ts';
import type { App } from '../app.ts';

/** What holds a rule: a profile, by its id, or a tab, by its number. */
export type Owner = string | number;

export function findProfile(app: App, id: string): { profile: StoredProfile; index: number } {
  const index = app.store.state.profiles.findIndex((profile) => profile.id === id);
  const profile = app.store.state.profiles[index];
  if (!profile) throw new Refusal('goneProfile');
  return { profile, index };
}

export function rulesOf(app: App, owner: Owner): StoredRule[] {
  return typeof owner === 'number' ? app.tabs.get(owner).rules : findProfile(app, owner).profile.rules;
}

function allOwners(app: App): (readonly [Owner, { rules: StoredRule[] }])[] {
  return [...app.store.state.profiles.map((profile) => [profile.id, profile] as const), ...app.tabs.all];
}

export function findRule(app: App, id: string): { owner: Owner; rule: StoredRule; index: number } {
  for (const [owner, { rules }] of allOwners(app)) {
    const index = rules.findIndex((rule) => rule.id === id);
    const rule = rules[index];
    if (rule) return { owner, rule, index };
  }
  throw new Refusal('goneRule');
}

/** Gives some owners new lists of rules: all of them, or none. */
export async function replaceRules(app: App, lists: Map<Owner, StoredRule[]>): Promise<void> {
  const tabs = new Map<number, { rules: StoredRule[] }>();
  for (const [owner, rules] of lists) {
    if (typeof owner !== 'number') continue;
    await requireTab(owner);
    tabs.set(owner, { rules });
  }
  const profiles = app.store.state.profiles.map((profile) => {
    const rules = lists.get(profile.id);
    return rules ? { ...profile, rules } : profile;
  });
  await app.commit({ state: tabs.size < lists.size ? { profiles } : undefined, tabs });
}
