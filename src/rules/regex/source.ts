import { type CharSet, singleOf } from './charset.ts';
import { escapeRegex, type Tree } from './tree.ts';

/** What sets one way of writing a regex apart from another. */
export interface Spelling {
  /** Writes a set of several characters. */
  classOf(set: CharSet): string;
  captures(group: number): boolean;
}

const SHORT_COUNTS: Record<string, string> = { '{0,}': '*', '{1,}': '+', '{0,1}': '?' };

/** The text between the brackets of a class. */
export function rangesSource(ranges: readonly [from: number, to: number][]): string {
  const write = (code: number): string => String.fromCharCode(code).replace(/[\\\][^-]/, '\\$&');
  return ranges.map(([from, to]) => (from === to ? write(from) : `${write(from)}-${write(to)}`)).join('');
}

/** A tree in the syntax that JavaScript and RE2 share, but for its lookarounds, which RE2 lacks. */
export function sourceOf(tree: Tree, spelling: Spelling): string {
  const inner = (item: Tree): string => sourceOf(item, spelling);
  switch (tree.kind) {
    case 'set': {
      const single = singleOf(tree.set);
      return single ? escapeRegex(single) : spelling.classOf(tree.set);
    }
    case 'sequence':
      return tree.items.map(inner).join('');
    case 'choice':
      return `(?:${tree.items.map(inner).join('|')})`;
    case 'group':
      return spelling.captures(tree.index) ? `(${inner(tree.item)})` : inner(tree.item);
    case 'repeat': {
      const body =
        tree.item.kind === 'set' || tree.item.kind === 'choice' ? inner(tree.item) : `(?:${inner(tree.item)})`;
      const count = `{${tree.min},${tree.max < Infinity ? tree.max : ''}}`;
      return body + (SHORT_COUNTS[count] ?? count) + (tree.lazy ? '?' : '');
    }
    case 'assert':
      return tree.at;
    case 'look':
      return `(?${tree.behind ? '<' : ''}${tree.negated ? '!' : '='}${inner(tree.item)})`;
  }
}
