import { itemsOf, sequence, type Tree } from '../../../rules/regex/tree.ts';
import { groupBy } from '../../../shared/collections.ts';
import { anyOf, inTurn, repeated } from './compact.ts';
import { FINISH, leadingTo, type Node } from './graph.ts';
import { keyOf, remembered } from './memory.ts';
import type { Marked } from './steps.ts';

type Edge = [from: Node | undefined, text: Tree, to: Node];

/** The text that leads from the first of the nodes to `exit`. One node after the other gives way to edges past it. */
function between(nodes: Node[], exit: Node): Tree {
  const left = leadingTo(exit, nodes);
  let edges: Edge[] = [[undefined, sequence([]), nodes[0] as Node]];
  for (const node of nodes)
    for (const [set, to] of node.edges)
      if (left.has(to))
        edges.push([node, set ? ({ kind: 'set', set, groups: node.groups } as Marked) : sequence([]), to]);
  left.delete(exit);
  while (left.size > 0) {
    const passing = edges.filter(([from, , to]) => from !== to);
    const [into, outOf] = [groupBy(passing, ([, , to]) => to), groupBy(passing, ([from]) => from)];
    const costOf = (node: Node): number => (into.get(node)?.length ?? 0) * (outOf.get(node)?.length ?? 0);
    const node = [...left].reduce((best, other) => (costOf(other) < costOf(best) ? other : best));
    const loop = edges.flatMap(([from, text, to]) =>
      from === node && to === node ? repeated(text, Infinity, node.lazy) : [],
    );
    const around = edges.flatMap((edge): Edge[] => {
      const [from, text, to] = edge;
      if (from === node) return [];
      return to === node
        ? (outOf.get(node) ?? []).map(([, rest, next]) => [from, inTurn([text, ...loop, rest]), next])
        : [edge];
    });
    edges = [...groupBy(around, ([from, , to]) => keyOf([from, to])).values()].map(
      (same) => (same[0] as Edge).with(1, anyOf(same.map(([, text]) => text))) as Edge,
    );
    left.delete(node);
  }
  return edges[0]?.[1] as Tree;
}

/** Regexes for all the ways from a node to the URL's end: one for each place at which its groups end. */
export function spell(entry: Node): Tree[] {
  return remembered([spell, entry], () => {
    const met = new Set<Node>();
    const isInside = (node: Node): boolean => node.groups === entry.groups;
    (function visit(node: Node): void {
      if (met.size < met.add(node).size && isInside(node)) for (const [, to] of node.edges) visit(to);
    })(entry);
    const inside = [...met].filter(isInside);
    return [...met].flatMap((exit) => {
      if (isInside(exit)) return [];
      const text = between(inside, exit);
      const rests = exit === FINISH ? [sequence([])] : spell(exit);
      return itemsOf(text)[0] ? inTurn([text, anyOf(rests)]) : rests;
    });
  });
}
