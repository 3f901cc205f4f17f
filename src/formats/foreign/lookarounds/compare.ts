import { keyOf } from './memory.ts';
import { canEnd, groupsOf, movesTogether, readied, type Thread } from './threads.ts';

/** `urls` has no groups: it limits the search. */
type State = [differs: boolean, past: Thread, one: Thread, other: Thread, urls: Thread];

/**
 * Whether some URL matches all three threads, and has a character that `one` and `other` put in different groups. With
 * `differs` true from the start, any URL that matches will do.
 */
export function findsUrl(...start: State): boolean {
  const states = new Map([[keyOf(start), start]]);
  for (const [differs, past, one, other, urls] of states.values()) {
    if (differs && [one, other, urls].every((thread) => canEnd(thread, past))) return true;
    for (const a of readied(one, past))
      for (const b of readied(other, past))
        for (const [, moved] of movesTogether([past, a, b, urls], past)) {
          const next = [differs || groupsOf(a) !== groupsOf(b), ...moved] as State;
          states.set(keyOf(next), next);
        }
  }
  return false;
}
