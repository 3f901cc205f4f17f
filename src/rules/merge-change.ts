import { sameData } from './canonical.ts';
import { unique } from './collections.ts';
import type { Rule } from './schema.ts';
import { Refusal } from './text.ts';

/** Applies the change from `from` to `to` on a rule that may have changed since. Refuses if both touch one key. */
export function mergeChange(current: Rule, from: Rule, to: Rule): Rule {
  const keys = unique([current, to].flatMap(Object.keys)) as (keyof Rule)[];
  const merged = keys.map((key) => {
    if (sameData(from[key], to[key])) return [key, current[key]];
    if (sameData(current[key], from[key]) || sameData(current[key], to[key])) return [key, to[key]];
    throw new Refusal('conflict', key);
  });
  return Object.fromEntries(merged.filter(([, value]) => value !== undefined));
}
