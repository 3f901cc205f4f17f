import { Refusal } from '../../../shared/refusal.ts';

// A rewrite meets the same states again and again, so it remembers them until it ends. The length of all the keys that
// it looks up measures its work: unlike a clock, that gives the same result on every machine.

/** A few seconds. */
const MAX_WORK = 2e7;
/** Of one text or list. Most are walked one call deeper for each item, and the stack is small in a worker. */
const MAX_LENGTH = 3000;

const known = new Map<string, unknown>();
const numbers = new Map<unknown, number>();
let work = 0;

/** Equal for the same things in the same order. */
export function keyOf(things: unknown[]): string {
  return spend(things.map((thing) => numbers.get(thing) ?? numbers.set(thing, numbers.size + 1).size).join());
}

/** Counts a text or a list as work, and refuses when that has become too much. */
export function spend<Work extends { length: number }>(done: Work): Work {
  work += done.length;
  if (work > MAX_WORK || done.length > MAX_LENGTH) throw new Refusal('noLargeRegex');
  return done;
}

/** What `find` gave the first time that it was asked about these things. The first of them names the question. */
export function remembered<Answer>(things: unknown[], find: () => Answer): Answer {
  const key = keyOf(things);
  if (!known.has(key)) known.set(key, find());
  return known.get(key) as Answer;
}

export function forget(): void {
  known.clear();
  numbers.clear();
  work = 0;
}
