import { sumOf } from '../../shared/collections.ts';
import { Refusal } from '../../shared/refusal.ts';
import { type CharSet, rangesOf, singleOf } from './charset.ts';
import { rangesSource, sourceOf } from './source.ts';
import { contains, itemsOf, START, type Tree } from './tree.ts';

// A browser that runs RE2 gives each compiled regex 2 KB, which is this many instructions. Counting them here, and
// not asking the browser, lets the importers and the command line give the same verdict.
// https://github.com/google/re2/blob/00ca3ec87144/re2/compile.cc (Compiler::Setup)
const MAX_INSTRUCTIONS = 112;

const classOf = (set: CharSet): string => `[${rangesSource(rangesOf(set)) || '\\x01'}]`;

function instructionsOf(tree: Tree, captures: number): number {
  const inner = (item: Tree): number => instructionsOf(item, captures);
  if (tree.kind === 'set') {
    // Case folding makes ranges of capitals redundant.
    return Math.max(1, 2 * rangesOf(tree.set).filter(([from, to]) => from < 65 || to > 90).length - 1);
  }
  if ('items' in tree) {
    const forks = tree.kind === 'choice' ? tree.items.length - 1 : 0;
    return Math.max(1, sumOf(tree.items, inner) + forks);
  }
  if (tree.kind === 'look') throw new Refusal('noLookaround');
  if (tree.kind === 'group') return inner(tree.item) + (tree.index <= captures ? 2 : 0);
  if (tree.kind !== 'repeat') return 1;
  const body = inner(tree.item);
  if (tree.max < Infinity) return Math.max(1, body * tree.max + tree.max - tree.min);
  return body * Math.max(1, tree.min) + (tree.item.kind === 'set' ? 1 : 2);
}

/** RE2 compares literal text after a leading `^` directly, and spends no instruction on it. */
function withoutPrefix(tree: Tree): Tree {
  const items = itemsOf(tree);
  if (items[0] !== START) return tree;
  const end = items.findIndex((item, index) => index > 0 && !(item.kind === 'set' && singleOf(item.set)));
  // RE2 merges a character with a repeat of the same one that follows, so the last few may not count as prefix.
  const next = items[end];
  const merging = (item: Tree): boolean =>
    item.kind === 'set' && contains(next ?? START, (node) => node.kind === 'set' && node.set === item.set);
  const prefix = items.slice(0, end < 0 ? undefined : end).findLastIndex((item) => !merging(item));
  return prefix > 0 ? { kind: 'sequence', items: items.slice(prefix + 1) } : tree;
}

/** The tree in RE2's syntax, with its first `captures` groups capturing. Refuses what such a browser would. */
export function toRe2(tree: Tree, captures = 0): string {
  if (instructionsOf(withoutPrefix(tree), captures) > MAX_INSTRUCTIONS) throw new Refusal('noLargeRegex');
  return sourceOf(tree, { classOf, captures: (group) => group <= captures }) || '^';
}
