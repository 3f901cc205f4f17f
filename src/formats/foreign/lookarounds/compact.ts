import { childrenOf, choice, itemsOf, sequence, type Tree } from '../../../rules/regex/tree.ts';
import { groupBy } from '../../../shared/collections.ts';
import { regexSource } from '../regex-source.ts';
import { remembered, spend } from './memory.ts';
import type { Groups, Marked } from './steps.ts';

// These build a regex as small as a person would write it. They keep what it matches, but not always which of several
// matches it prefers.

/** The groups of each character. */
export function marksOf(tree: Marked): (Groups | undefined)[] {
  return tree.set ? [tree.groups] : childrenOf(tree).flatMap(marksOf);
}

/** Equal for trees that say the same in the same words. */
function textOf(tree: Tree | undefined): string {
  return tree ? remembered([textOf, tree], () => spend(regexSource(tree) + marksOf(tree).join(''))) : '';
}

/** `\w+` costs Chromium half as much as `\w\w*`. */
export function inTurn(trees: Tree[]): Tree {
  const items = trees.flatMap(itemsOf);
  for (const [at, loop] of items.entries()) {
    if (loop.kind !== 'repeat' || loop.max < Infinity) continue;
    const body = itemsOf(loop.item);
    const before = items[at - 1];
    // `.*` takes whatever an optional part before it would.
    const isOptional = before?.kind === 'repeat' && !before.min;
    if (isOptional && textOf(loop).startsWith('.*') && new Set([before, loop].flatMap(marksOf)).size === 1)
      return inTurn(items.toSpliced(at - 1, 1));
    for (const from of [at - body.length, at + 1])
      if (body.every((item, index) => textOf(item) === textOf(items[from + index])))
        return inTurn(items.toSpliced(Math.min(at, from), body.length + 1, { ...loop, min: loop.min + 1 }));
  }
  return sequence(items);
}

/** From no turn up to `max`. */
export function repeated(tree: Tree, max: number, lazy = false): Tree {
  const [first, second] = itemsOf(tree);
  const item = second ? tree : first;
  if (item?.kind === 'repeat' && item.min < 2) return { ...item, min: 0, max: Math.max(max, item.max) };
  return item ? { kind: 'repeat', item, min: 0, max, lazy } : tree;
}

/** What the ways start or end with alike stands once. */
export function anyOf(ways: Tree[]): Tree {
  if (ways.length < 2) return choice(ways);
  const lists = ways.map(itemsOf);
  const part = (some: Tree[][], from: number, to?: number): Tree =>
    anyOf(some.map((items) => sequence(items.slice(from, to))));
  const last = lists[0]?.at(-1);
  if (lists.every((items) => textOf(items.at(-1)) === textOf(last)))
    return inTurn(last ? [part(lists, 0, -1), last] : []);
  const starts = [...groupBy(lists, ([first]) => textOf(first)).values()];
  if (starts.length < lists.length)
    return anyOf(starts.map((same) => inTurn([part(same.slice(0, 1), 0, 1), part(same, 1)])));
  const empty = lists.findIndex((items) => !items[0]);
  if (empty >= 0) return repeated(anyOf(ways.toSpliced(empty, 1)), 1, empty === 0);
  const [one, other] = lists.map(([first, second]): Marked | undefined => (second ? undefined : first));
  if (!one?.set || !other?.set || one.groups !== other.groups) return choice(ways);
  return anyOf([{ ...one, set: one.set | other.set } as Marked, ...ways.slice(2)]);
}

/** Regexes that together match what this one does, one for each way of its last choice. None when it has no choice. */
export function split(tree: Tree): Tree[] {
  const items = itemsOf(tree);
  const choices = items.map((item) =>
    item.kind === 'repeat' && item.max === 1 ? [item.item, sequence([])] : 'items' in item && item.items,
  );
  const at = choices.findLastIndex(Boolean);
  return (choices[at] || []).map((way) => inTurn(items.with(at, way)));
}
