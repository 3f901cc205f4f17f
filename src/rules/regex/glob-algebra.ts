import { unique } from '../collections.ts';
import { type Glob, joinGlobs, symbolOf, type Token, tokenOf } from './glob.ts';

const MAX_RESULTS = 24;
const MAX_STATES = 20_000;

const tokensOf = (glob: Glob): Token[] => [...glob].map(tokenOf);

/** Whether the ends of two globs can be reached together, taking the moves that `movesOf` allows at each pair. */
function reachesEnd(
  first: Glob,
  second: Glob,
  movesOf: (a: Token | undefined, b: Token | undefined) => [stepA: boolean, stepB: boolean, stepBoth: boolean],
): boolean {
  const seen = new Set<number>();
  const pending: [number, number][] = [[0, 0]];
  for (let state = pending.pop(); state; state = pending.pop()) {
    const [i, j] = state;
    const [a, b] = [first[i], second[j]];
    if (!a && !b) return true;
    if (seen.has(i * 65536 + j)) continue;
    seen.add(i * 65536 + j);
    const [stepA, stepB, stepBoth] = movesOf(a ? tokenOf(a) : undefined, b ? tokenOf(b) : undefined);
    if (stepA) pending.push([i + 1, j]);
    if (stepB) pending.push([i, j + 1]);
    if (stepBoth) pending.push([i + 1, j + 1]);
  }
  return false;
}

export function globsOverlap(first: Glob, second: Glob): boolean {
  return reachesEnd(first, second, (a, b) => {
    const shared = Boolean(a && b && a.set & b.set);
    return [Boolean(a?.repeats || (shared && b?.repeats)), Boolean(b?.repeats || (shared && a?.repeats)), shared];
  });
}

/** True only if `wide` matches every URL that `narrow` does. */
export function globCovers(wide: Glob, narrow: Glob): boolean {
  return reachesEnd(wide, narrow, (a, b) => {
    const within = Boolean(a && b && (a.set | b.set) === a.set);
    return [Boolean(a?.repeats), within && Boolean(a?.repeats), within && !b?.repeats];
  });
}

function withoutCovered(globs: Glob[]): Glob[] {
  return unique(globs).reduce<Glob[]>(
    (kept, glob) =>
      kept.some((other) => globCovers(other, glob))
        ? kept
        : [...kept.filter((other) => !globCovers(glob, other)), glob],
    [],
  );
}

/** The globs that together match what both of these match, or undefined when that takes too many. */
export function intersectGlobs(first: Glob, second: Glob): Glob[] | undefined {
  if (globCovers(first, second)) return [second];
  if (globCovers(second, first)) return [first];
  const [left, right] = [tokensOf(first), tokensOf(second)];
  if (left.length + right.length > 1000) return undefined;
  const known = new Map<number, Glob[]>();
  let tooMany = false;

  function rest(i: number, j: number): Glob[] {
    const [a, b] = [left[i], right[j]];
    if (tooMany || (!a && !b)) return tooMany ? [] : [''];
    const cached = known.get(i * 65536 + j);
    if (cached) return cached;
    const shared = a && b ? a.set & b.set : 0n;
    const behind = (repeats: boolean, tails: Glob[]): Glob[] =>
      shared ? tails.map((tail) => joinGlobs(symbolOf(shared, repeats), tail)) : tails;
    const skipped = [...(a?.repeats ? rest(i + 1, j) : []), ...(b?.repeats ? rest(i, j + 1) : [])];
    const all =
      a?.repeats && b?.repeats
        ? behind(true, skipped)
        : [...skipped, ...(shared ? behind(false, rest(i + Number(!a?.repeats), j + Number(!b?.repeats))) : [])];
    const globs = withoutCovered(all);
    known.set(i * 65536 + j, globs);
    tooMany ||= globs.length > MAX_RESULTS || known.size > MAX_STATES;
    return globs;
  }

  const globs = rest(0, 0);
  return tooMany ? undefined : globs;
}
