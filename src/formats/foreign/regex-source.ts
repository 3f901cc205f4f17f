import { ANY, type CharSet, DIGIT, range, rangesOf, setOf, WORD } from '../../rules/regex/charset.ts';
import { parseRegex } from '../../rules/regex/parse.ts';
import { toRe2 } from '../../rules/regex/re2.ts';
import { rangesSource, sourceOf } from '../../rules/regex/source.ts';
import { SOMETIMES_ENCODED, type Tree } from '../../rules/regex/tree.ts';
import { unlessRefused } from '../../shared/refusal.ts';

// The regexes that an importer works out are read and edited by people, so they are written as people write them.

const CLASS_NAMES = new Map([
  [ANY, '.'],
  [DIGIT, String.raw`\d`],
  [ANY & ~DIGIT, String.raw`\D`],
  [WORD, String.raw`\w`],
  [ANY & ~WORD, String.raw`\W`],
  [range(97, 122), '[a-z]'],
]);

function classOf(set: CharSet): string {
  // A class that lists one of these would take in its percent-encoded form as well.
  const negated = [...` ${SOMETIMES_ENCODED}`].some((character) => set & setOf(character));
  const ranges = rangesOf(negated ? ANY & ~set : set).filter(([from, to]) => from < 65 || to > 90);
  return CLASS_NAMES.get(set) ?? `[${negated ? '^' : ''}${rangesSource(ranges)}]`;
}

export function regexSource(tree: Tree): string {
  return sourceOf(tree, { classOf, captures: () => true });
}

/** Whether Chromium takes a regex as it is, with that many groups capturing. */
export function fitsChromium(regex: string, captures = 0): boolean {
  return unlessRefused(() => toRe2(parseRegex(regex).tree, captures)) !== undefined;
}
