import { toGlobs } from '../../../rules/regex/glob.ts';
import { itemsOf, sequence, type Tree } from '../../../rules/regex/tree.ts';
import { groupsUsedBy } from '../../../rules/route/routes.ts';
import { unique } from '../../../shared/collections.ts';
import { fitsChromium, regexSource } from '../regex-source.ts';
import { marksOf } from './compact.ts';
import type { Groups } from './steps.ts';

/** A regex, and a target that can read its groups. */
export type Redirect = [regex: string, target: string];

export const MAX_GROUPS = 9;

/** Puts a group around each run of characters with the same mark. `holds` gains the mark of each new group. */
function bracketed(tree: Tree, holds: Groups[]): Tree {
  const written: Tree[] = [];
  for (const item of itemsOf(tree)) {
    const [groups = 0, ...others] = unique(marksOf(item));
    const isMixed = others.length > 0;
    const last = written.at(-1);
    if (isMixed && 'items' in item) written.push({ ...item, items: item.items.map((way) => bracketed(way, holds)) });
    else if (isMixed && 'item' in item) written.push({ ...item, item: bracketed(item.item, holds) });
    else if (last?.kind === 'group' && holds.at(-1) === groups) last.item = sequence([last.item, item]);
    else written.push(groups ? { kind: 'group', index: holds.push(groups), item } : item);
  }
  return sequence(written);
}

/**
 * The regex for a marked tree that spans the URL, and the target that reads the same text from it as `target` does from
 * the original. Undefined when Chromium would refuse it.
 */
export function write(tree: Tree, target: string): Redirect | undefined {
  const [first] = groupsUsedBy(target).map((group) => 1 << group);
  if (!first) {
    const regex = `^${regexSource(tree)}$`.replace(/^\^\.\*\??(?![$?])|(?<!\\)\.\*\$$/g, '');
    // Chromium is given a URL filter for one that is too large, but says no more than a wildcard.
    return fitsChromium(regex) || toGlobs(tree)?.length === 1 ? [regex, target] : undefined;
  }
  const holds: Groups[] = [];
  let regex = `^${regexSource(bracketed(tree, holds))}`;
  // A target must open with a whole scheme or a group, so its first group stays even where it is empty.
  if (!holds.some((groups) => groups & first)) {
    regex += '()';
    holds.push(first);
  }
  regex += '$';
  const read = (whole: string, group: string): string =>
    group === '$' ? whole : holds.map((groups, index) => (groups & (1 << +group) ? `$${index + 1}` : '')).join('');
  if (holds.length > MAX_GROUPS || !fitsChromium(regex, MAX_GROUPS)) return undefined;
  return [regex, target.replace(/\$([$1-9])/g, read)];
}
