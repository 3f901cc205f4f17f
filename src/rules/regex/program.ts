import { type CharSet, has } from './charset.ts';
import type { Tree } from './tree.ts';

/** One state of a pattern's automaton. `seen` is scratch space for the matcher. */
export type Step = { seen: number } & (
  | { op: 'accept' }
  | { op: 'char'; table: Uint8Array; next: Step }
  | { op: 'fork'; next: Step; other: Step }
  | { op: 'save'; slot: number; next: Step }
  | { op: 'assert'; at: string; next: Step }
  | { op: 'look'; program: Step; behind: boolean; negated: boolean; next: Step }
);

const tables = new Map<CharSet, Uint8Array>();

export function tableOf(set: CharSet): Uint8Array {
  const table = tables.get(set) ?? Uint8Array.from({ length: 128 }, (_, code) => Number(has(set, code)));
  tables.set(set, table);
  return table;
}

function link(tree: Tree, next: Step, backward: boolean): Step {
  const to = (item: Tree, after: Step): Step => link(item, after, backward);
  switch (tree.kind) {
    case 'set':
      return { op: 'char', seen: 0, next, table: tableOf(tree.set) };
    case 'sequence':
      return (backward ? tree.items : tree.items.toReversed()).reduce((after, item) => to(item, after), next);
    case 'choice':
      return tree.items
        .map((item) => to(item, next))
        .reduceRight((other, first) => ({ op: 'fork', seen: 0, next: first, other }));
    case 'group': {
      const close: Step = { op: 'save', seen: 0, next, slot: tree.index * 2 + 1 };
      return { op: 'save', seen: 0, next: to(tree.item, close), slot: tree.index * 2 };
    }
    case 'assert':
      return { op: 'assert', seen: 0, next, at: tree.at };
    case 'look': {
      // A lookahead is run once, from the end of the URL backward, which answers it for every position.
      const program = toProgram(tree.item, !tree.behind);
      return { op: 'look', seen: 0, next, program, behind: tree.behind, negated: tree.negated };
    }
    case 'repeat': {
      const optional = (body: Step): Step =>
        tree.lazy ? { op: 'fork', seen: 0, next, other: body } : { op: 'fork', seen: 0, next: body, other: next };
      let start = next;
      if (tree.max === Infinity) {
        start = optional(next);
        Object.assign(start, optional(to(tree.item, start)));
      } else {
        for (let count = tree.min; count < tree.max; count++) start = optional(to(tree.item, start));
      }
      for (let count = 0; count < tree.min; count++) start = to(tree.item, start);
      return start;
    }
  }
}

export function toProgram(tree: Tree, backward = false): Step {
  return link(tree, { op: 'accept', seen: 0 }, backward);
}
