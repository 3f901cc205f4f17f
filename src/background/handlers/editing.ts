import { withVariableValue } from '../../rules/edit/variables.ts';
import { mergeChange, storeProfile, storeRule, withoutId } from '../../rules/model/stored.ts';
import { sameData } from '../../shared/collections.ts';
import { Refusal } from '../../shared/refusal.ts';
import { clip } from '../../shared/text.ts';
import type { Handlers, Needs } from '../services.ts';
import { findProfile, findRule, replaceRules, rulesOf } from '../state/owners.ts';
import { takeSecrets } from '../state/secrets.ts';

// Pages say what to change, never what the whole should be, so that two of them cannot overwrite each other.

export const editingHandlers: Handlers<
  | 'addRules'
  | 'changeRule'
  | 'moveRule'
  | 'deleteRule'
  | 'addProfile'
  | 'changeProfile'
  | 'moveProfile'
  | 'deleteProfile'
  | 'setVariable',
  Needs<'store' | 'tabStates' | 'writer' | 'openTabs'>
> = {
  async addRules(services, { rules, owner, index = Infinity }) {
    const added = rules.map(storeRule);
    await replaceRules(services, new Map([[owner, rulesOf(services, owner).toSpliced(index, 0, ...added)]]));
    return added.map(({ id }) => id);
  },

  changeRule(services, { id, from, to, owner: destination }) {
    const { owner, rule, index } = findRule(services, id);
    const changed = { ...mergeChange(withoutId(rule), from, to), id };
    const lists = new Map([[owner, rulesOf(services, owner).with(index, changed)]]);
    if (destination !== undefined && destination !== owner) {
      lists.set(owner, rulesOf(services, owner).toSpliced(index, 1));
      lists.set(destination, [...rulesOf(services, destination), changed]);
    }
    return replaceRules(services, lists);
  },

  moveRule(services, { id, owner, index = Infinity }) {
    const source = findRule(services, id);
    const lists = new Map([[source.owner, rulesOf(services, source.owner).toSpliced(source.index, 1)]]);
    lists.set(owner, (lists.get(owner) ?? rulesOf(services, owner)).toSpliced(index, 0, source.rule));
    return replaceRules(services, lists);
  },

  async deleteRule(services, { id }) {
    const { owner, rule, index } = findRule(services, id);
    await replaceRules(services, new Map([[owner, rulesOf(services, owner).toSpliced(index, 1)]]));
    return { rules: [withoutId(rule)], owner, index };
  },

  async addProfile({ writer, store }, { fields, rules, index = Infinity }) {
    const profile = storeProfile({ ...fields, rules });
    await writer.changeProfiles(store.state.profiles.toSpliced(index, 0, profile));
    return profile.id;
  },

  changeProfile(services, { id, fields, from, alone }) {
    const { profile, index } = findProfile(services, id);
    const merged = from ? mergeChange({ match: {}, variables: [], ...profile }, from, { ...from, ...fields }) : fields;
    const changed = { ...profile, ...merged };
    // A message cannot carry `undefined`, so an empty scope or list stands for none.
    if (sameData(changed.match, {})) delete changed.match;
    if (changed.variables?.length === 0) delete changed.variables;
    const others = services.store.state.profiles.map((other) => (alone ? { ...other, enabled: false } : other));
    return services.writer.changeProfiles(others.with(index, changed));
  },

  moveProfile(services, { id, index }) {
    const source = findProfile(services, id);
    return services.writer.changeProfiles(
      services.store.state.profiles.toSpliced(source.index, 1).toSpliced(index, 0, source.profile),
    );
  },

  async deleteProfile(services, { id }) {
    const { profile, index } = findProfile(services, id);
    await services.writer.changeProfiles(services.store.state.profiles.toSpliced(index, 1));
    const { id: _id, rules, ...fields } = profile;
    return { fields, rules: rules.map(withoutId), index };
  },

  setVariable({ store, writer }, { name, value, profile: wanted, profileId }) {
    const { profiles } = store.state;
    const chosen = profiles.filter(({ id, name = '' }) => (wanted ?? name) === name && (profileId ?? id) === id);
    if (chosen.length === 0 && wanted !== undefined) throw new Refusal('noSuchProfile', clip(wanted));
    const changed = new Map(withVariableValue(chosen, name, value).map((profile) => [profile.id, profile]));
    const taken = takeSecrets(profiles.map((profile) => changed.get(profile.id) ?? profile));
    return writer.commit({
      state: sameData(taken.profiles, profiles) ? undefined : { profiles: taken.profiles },
      secrets: { ...store.secrets.values, ...taken.values },
    });
  },
};
