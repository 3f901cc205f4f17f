/**
 * A set of characters, one bit each. Browsers percent-encode URLs and patterns ignore case, so a set holds printable
 * ASCII only, and both cases of each of its letters.
 */
export type CharSet = bigint;

const bits = (from: number, to: number): bigint => (1n << BigInt(to + 1)) - (1n << BigInt(from));
const UPPER = bits(65, 90);
const LOWER = bits(97, 122);

export const ANY: CharSet = bits(32, 126);

export function range(from: number, to: number): CharSet {
  const set = from > 126 ? 0n : bits(from, Math.min(to, 126)) & ANY;
  return set | ((set & UPPER) << 32n) | ((set & LOWER) >> 32n);
}

export function setOf(character: string): CharSet {
  const code = character.charCodeAt(0);
  return range(code, code);
}

export const DIGIT: CharSet = range(48, 57);
export const WORD: CharSet = DIGIT | range(97, 122) | setOf('_');
export const NOT_SLASH: CharSet = ANY & ~setOf('/');

export function has(set: CharSet, code: number): boolean {
  return ((set >> BigInt(code)) & 1n) === 1n;
}

const SINGLES = new Map<CharSet, string>(
  Array.from({ length: 95 }, (_, index) => String.fromCharCode(32 + index)).map((c) => [setOf(c), c.toLowerCase()]),
);

/** The set's only character, in lower case, if it has just one. */
export function singleOf(set: CharSet): string | undefined {
  return SINGLES.get(set);
}

const knownRanges = new Map<CharSet, [number, number][]>();

export function rangesOf(set: CharSet): readonly [from: number, to: number][] {
  const known = knownRanges.get(set);
  if (known) return known;
  const ranges: [number, number][] = [];
  knownRanges.set(set, ranges);
  for (let code = 32; code < 127; code++) {
    if (!has(set, code)) continue;
    const last = ranges.at(-1);
    if (last?.[1] === code - 1) last[1] = code;
    else ranges.push([code, code]);
  }
  return ranges;
}
