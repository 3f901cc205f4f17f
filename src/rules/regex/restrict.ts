import { groupBy } from '../../shared/collections.ts';
import { Refusal } from '../../shared/refusal.ts';
import { type Glob, tokensOf } from './glob.ts';
import { END, oneOf, sequence, spanning, type Tree } from './tree.ts';

// A regex that has no globs can still be intersected with one. The regex is walked while keeping a place in the glob,
// and each way in which the two can line up becomes a narrower regex of its own.

/** The part of a regex that has been walked, and the place in the glob that it leads to. */
type Path = { items: Tree[]; place: number };

/** The steps that are left. Shared by many calls, it bounds the time of them all. */
export interface Budget {
  steps: number;
}

const MAX_STEPS = 5000;
/** The walk goes one call deeper for each symbol. */
const MAX_GLOB_LENGTH = 200;

/** Regexes that together find the URLs which `tree` finds and `glob` matches. Refuses when that takes too many. */
export function restrict(tree: Tree, glob: Glob, budget: Budget): Tree[] {
  if (glob.length > MAX_GLOB_LENGTH) throw new Refusal('noExclusion');
  const tokens = tokensOf(glob);
  const floor = Math.max(0, budget.steps - MAX_STEPS);

  function follow(paths: Path[], next: (place: number) => Path[]): Path[] {
    return paths.flatMap(({ items, place }) =>
      next(place).map((path) => {
        if (--budget.steps < floor) throw new Refusal('noExclusion');
        return { items: [...items, ...path.items], place: path.place };
      }),
    );
  }

  /** One path for each place that is reached. */
  function merge(paths: Path[]): Path[] {
    return [...groupBy(paths, ({ place }) => place)].map(([place, same]) => ({
      place,
      items:
        same.length > 1
          ? [{ kind: 'choice', items: same.map(({ items }) => sequence(items)) }]
          : (same[0]?.items ?? []),
    }));
  }

  function repeat(item: Tree, max: number, place: number): Path[] {
    const none = [{ items: [], place }];
    if (max === 0) return none;
    const once = merge(walk(item, place));
    const staying = once.find((path) => path.place === place);
    if (max < Infinity && once.length > Number(Boolean(staying))) {
      return [...none, ...follow(once, (next) => repeat(item, max - 1, next))];
    }
    const body = staying && (staying.items.length === 1 ? staying.items[0] : sequence(staying.items));
    const loop: Tree[] = body ? [{ kind: 'repeat', item: body, min: 0, max, lazy: false }] : [];
    const leaving = once.filter((path) => path !== staying);
    return follow([{ items: loop, place }], () => [...none, ...follow(leaving, (next) => repeat(item, max, next))]);
  }

  function walk(node: Tree, place: number): Path[] {
    const start = [{ items: [], place }];
    const inTurn = (items: Tree[]): Path[] =>
      items.reduce<Path[]>((paths, item) => follow(paths, (next) => walk(item, next)), start);
    switch (node.kind) {
      case 'set': {
        const token = tokens[place];
        const set = node.set & (token?.set ?? 0n);
        const taken: Path[] = set ? [{ items: [oneOf(set)], place: place + Number(!token?.repeats) }] : [];
        return token?.repeats ? [...taken, ...walk(node, place + 1)] : taken;
      }
      case 'sequence':
        return inTurn(node.items);
      case 'choice':
        return merge(node.items.flatMap((item) => walk(item, place)));
      case 'group':
        return walk(node.item, place);
      case 'repeat':
        return follow(inTurn(Array(node.min).fill(node.item)), (next) => repeat(node.item, node.max - node.min, next));
      default:
        return [{ items: [node], place }];
    }
  }

  return walk(spanning(tree, [END]), 0)
    .filter(({ place }) => tokens.slice(place).every(({ repeats }) => repeats))
    .map((path) => sequence(path.items));
}
