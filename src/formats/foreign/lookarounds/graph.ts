import { addTo, groupBy } from '../../../shared/collections.ts';
import { keyOf, remembered } from './memory.ts';
import type { Groups } from './steps.ts';
import { advance, canEnd, groupsOf, type Move, movesTogether, type Thread } from './threads.ts';

/** A thread and its past. An edge without characters is free. */
export interface Node {
  thread: Thread;
  past: Thread;
  edges: Move<Node>[];
  groups: Groups;
  lazy?: boolean;
}

/** Where the URL has ended. */
export const FINISH = { edges: [] as Move<Node>[], groups: -1 } as Node;

/** `goal`, and those of the nodes from which it can be reached. */
export function leadingTo(goal: Node, nodes: Iterable<Node>): Set<Node> {
  const sources = new Map<Node, Node[]>();
  for (const node of nodes) for (const [, to] of node.edges) addTo(sources, to, node);
  const leading = new Set([goal]);
  for (const node of leading) for (const source of sources.get(node) ?? []) leading.add(source);
  return leading;
}

/** Where a node is in the regex and its lookaheads, whatever it has ruled out on the way. */
export function placeOf({ groups, thread }: Node): string {
  return keyOf([groups, thread?.steps].flat());
}

/**
 * The nodes that lie on a way from the start of a URL to its end, in the order in which they were met. Forks stay nodes
 * of their own, which keeps the shape of the regex. With `places`, the ways keep to those.
 */
export function explore(first: Thread, noPast: Thread, lead?: number, places?: Set<string>): Node[] {
  const nodeOf = (thread: Thread, past: Thread): Node =>
    remembered([nodeOf, thread, past], () => ({
      thread,
      past,
      edges: [],
      groups: groupsOf(thread),
      lazy: thread.steps[0]?.lazy,
    }));
  const nodes = new Set([nodeOf(first, noPast)]);
  for (const node of nodes) {
    const { thread, past } = node;
    if (node === FINISH || places?.has(placeOf(node)) === false) continue;
    const free = advance(thread, past, lead)?.map((next): Move<Node> => [0n, nodeOf(next, past)]);
    // A lookahead's text is taken as early as can be within a greedy repeat, and as late within a lazy one.
    if (node.lazy && thread.steps[0]?.set) free?.reverse();
    node.edges =
      free ?? movesTogether([thread, past], past).map(([set, moved]) => [set, nodeOf(...(moved as [Thread, Thread]))]);
    if (!free && canEnd(thread, past)) node.edges.push([0n, FINISH]);
    for (const [, to] of node.edges) nodes.add(to);
  }
  const live = leadingTo(FINISH, nodes);
  for (const node of live) node.edges = node.edges.filter(([, to]) => live.has(to));
  return [...nodes].filter((node) => live.has(node));
}

/** Past the nodes that have only one way on, a free one. */
function onward(node: Node): Node {
  const [[set, to] = [1n, node], second] = node.edges;
  return set || second || to.groups !== node.groups ? node : onward(to);
}

/** Leads every edge to the first of the nodes that behave alike. */
export function mergeAlike(nodes: Node[]): void {
  let firsts = new Map<Node, Node>();
  const edgesOf = ({ edges }: Node): Move<Node>[] => {
    const toFirsts = edges.map(([set, to]): Move<Node> => [set, firsts.get(onward(to)) as Node]);
    const parallel = groupBy(toFirsts, ([set, to]) => keyOf([!set, to]));
    return [...parallel.values()].map((same) => same.reduce(([all, to], [set]) => [all | set, to]));
  };
  // All nodes start as alike, and are told apart by where their edges lead, until that tells no more apart.
  for (let count = 0; ; ) {
    const alike = groupBy(nodes, (node) => [node.groups, ...edgesOf(node).map(keyOf).sort()].join(' '));
    if (alike.size === count) break;
    count = alike.size;
    firsts = new Map([...alike.values()].flatMap((same) => same.map((node) => [node, same[0] as Node])));
  }
  for (const node of nodes) node.edges = edgesOf(node);
}
