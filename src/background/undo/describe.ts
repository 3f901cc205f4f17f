import { labelOf } from '../../rules/model/describe.ts';
import type { StoredProfile, StoredRule } from '../../rules/model/stored.ts';
import { clip, type Text, text } from '../../shared/text.ts';
import type { Delta } from './delta.ts';

const partsOf = (delta: Delta | undefined): [string, Delta][] => Object.entries(delta?.parts ?? {});

function verbFor(deltas: Delta[]): 'did_add' | 'did_delete' | 'did_change' {
  if (deltas.every(({ parts, before }) => !parts && !before)) return 'did_add';
  return deltas.every(({ parts, after }) => !parts && !after) ? 'did_delete' : 'did_change';
}

/** Names a change by what it did, so that a new kind of message needs no words of its own. */
export function describeChange({ parts: changed = {} }: Delta, present: StoredProfile[]): Text {
  const profiles = partsOf(changed.profiles);
  const owners = [...profiles, ...partsOf(changed.tabs)].map(([, owner]) => owner);
  const rules = owners.flatMap((owner) => partsOf(owner.parts?.rules));
  // A rule that moved shows twice: where it left, and where it arrived.
  const ruleCount = new Set(rules.map(([id]) => id)).size;
  if (ruleCount > 1) return text('did_rules', ruleCount);
  if (rules[0]) {
    const { before, after = before } = rules[0][1];
    const verb =
      before && profiles.some(([, { parts }]) => !parts) ? 'did_change' : verbFor(rules.map(([, rule]) => rule));
    return text(verb, clip(labelOf(after as StoredRule)));
  }
  if (profiles.length > 1) return text('did_profiles');
  if (changed.profiles?.order && !profiles[0]) return text('did_order');
  if (owners.some(({ parts }) => parts?.rules)) return text('did_order');
  if (profiles[0]) {
    const [id, delta] = profiles[0];
    const profile = (delta.after ?? delta.before ?? present.find((other) => other.id === id)) as
      | StoredProfile
      | undefined;
    return text(verbFor([delta]), profile?.name ? clip(profile.name) : text('untitled'));
  }
  return text(changed.tabs ? 'did_tab' : changed.paused ? 'did_pause' : 'did_settings');
}
