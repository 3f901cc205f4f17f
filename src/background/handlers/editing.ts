import { mergeChange, storeProfile, storeRule, withoutId } from '../../rules/model/stored.ts';
import { findProfile, findRule, replaceRules, rulesOf } from '../state/owners.ts';
import type { Handlers } from './handlers.ts';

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
> = {
  async addRules(app, { rules, owner, index = Infinity }) {
    const added = rules.map(storeRule);
    await replaceRules(app, new Map([[owner, rulesOf(app, owner).toSpliced(index, 0, ...added)]]));
    return added.map(({ id }) => id);
  },

  changeRule(app, { id, from, to, owner: destination }) {
    const { owner, rule, index } = findRule(app, id);
    const changed = { ...mergeChange(withoutId(rule), from, to), id };
    const lists = new Map([[owner, rulesOf(app, owner).with(index, changed)]]);
    if (destination !== undefined && destination !== owner) {
      lists.set(owner, rulesOf(app, owner).toSpliced(index, 1));
      lists.set(destination, [...rulesOf(app, destination), changed]);
    }
    return replaceRules(app, lists);
  },

  moveRule(app, { id, owner, index = Infinity }) {
    const source = findRule(app, id);
    const lists = new Map([[source.owner, rulesOf(app, source.owner).toSpliced(source.index, 1)]]);
    lists.set(owner, (lists.get(owner) ?? rulesOf(app, owner)).toSpliced(index, 0, source.rule));
    return replaceRules(app, lists);
  },

  async deleteRule(app, { id }) {
    const { owner, rule, index } = findRule(app, id);
    await replaceRules(app, new Map([[owner, rulesOf(app, owner).toSpliced(index, 1)]]));
    return { rules: [withoutId(rule)], owner, index };
  },

  async addProfile(app, { fields, rules, index = Infinity }) {
    const profile = storeProfile({ ...fields, rules });
    await app.changeProfiles(app.store.state.profiles.toSpliced(index, 0, profile));
    return profile.id;
  },

  changeProfile(app, { id, fields }) {
    const { profile, index } = findProfile(app, id);
    return app.changeProfiles(app.store.state.profiles.with(index, { ...profile, ...fields }));
  },

  moveProfile(app, { id, index }) {
    const source = findProfile(app, id);
    return app.changeProfiles(app.store.state.profiles.toSpliced(source.index, 1).toSpliced(index, 0, source.profile));
  },

  async deleteProfile(app, { id }) {
    const { profile, index } = findProfile(app, id);
    await app.changeProfiles(app.store.state.profiles.toSpliced(index, 1));
    const { id: _id, rules, ...fields } = profile;
    return { fields, rules: rules.map(withoutId), index };
  },
};
