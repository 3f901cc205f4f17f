import { ANY, type CharSet, setOf, singleOf } from './charset.ts';

/** Every URL pattern becomes this tree. Both engines work from it, which is why a pattern means the same in both. */
export type Tree =
  | { kind: 'set'; set: CharSet }
  | { kind: 'sequence'; items: Tree[] }
  | { kind: 'choice'; items: Tree[] }
  | { kind: 'repeat'; item: Tree; min: number; max: number; lazy: boolean }
  | { kind: 'group'; item: Tree; index: number }
  | { kind: 'assert'; at: '^' | '$' | '\\b' | '\\B' }
  | { kind: 'look'; item: Tree; behind: boolean; negated: boolean };

export const START: Tree = { kind: 'assert', at: '^' };
export const END: Tree = { kind: 'assert', at: '$' };

/** Whether these are percent-encoded depends on the browser and on the part of the URL. */
export const SOMETIMES_ENCODED = '|^"\'<>`{}';

/** One character of a set. */
export function oneOf(set: CharSet): Tree {
  return { kind: 'set', set };
}

export function star(set: CharSet = ANY, lazy = false): Tree {
  return { kind: 'repeat', item: oneOf(set), min: 0, max: Infinity, lazy };
}

export function sequence(items: Tree[]): Tree {
  return { kind: 'sequence', items: items.flatMap(itemsOf) };
}

export function choice(items: Tree[]): Tree {
  return items.length > 1 ? { kind: 'choice', items } : (items[0] ?? oneOf(0n));
}

export function itemsOf(tree: Tree): Tree[] {
  return tree.kind === 'sequence' ? tree.items : [tree];
}

export function childrenOf(tree: Tree): Tree[] {
  return 'items' in tree ? tree.items : 'item' in tree ? [tree.item] : [];
}

/** A regex that finds the same, and takes all of the URL. `end` follows the rest that is added. */
export function spanning(tree: Tree, end: Tree[] = []): Tree {
  const items = itemsOf(tree);
  const before = items[0] === START ? [] : [START, star(ANY, true)];
  return sequence([...before, tree, ...(items.at(-1) === END ? [] : [star(), ...end])]);
}

function percentEncode(character: string): string {
  return [...new TextEncoder().encode(character)].map((byte) => `%${byte.toString(16).padStart(2, '0')}`).join('');
}

function ascii(characters: string): Tree {
  return { kind: 'sequence', items: [...characters].map((c) => oneOf(setOf(c))) };
}

/** One character, as it appears in a URL. */
export function literal(character: string): Tree {
  if (character < '!' || character > '~') return ascii(percentEncode(character));
  if (SOMETIMES_ENCODED.includes(character)) return choice([ascii(character), ascii(percentEncode(character))]);
  return oneOf(setOf(character));
}

/**
 * Text, as it appears in a URL. Each character with two spellings doubles the globs, and a query can be full of
 * apostrophes. But a browser encodes either all of them or none, until a `?` or `#` starts the URL's next part.
 */
export function literalText(characters: string): Tree {
  const spelled = (text: string, apostrophe: Tree): Tree =>
    sequence([...text].map((character) => (character === "'" ? apostrophe : literal(character))));
  return sequence(
    characters
      .split(/('[^?#']*'[^?#]*')/)
      .map((text, index) =>
        index % 2 ? choice([spelled(text, ascii("'")), spelled(text, ascii('%27'))]) : spelled(text, literal("'")),
      ),
  );
}

export function contains(tree: Tree, test: (node: Tree) => boolean): boolean {
  return test(tree) || childrenOf(tree).some((child) => contains(child, test));
}

/** The longest text that every match holds, in lower case: a cheap way to rule most URLs out. */
export function requiredText(tree: Tree): string {
  let longest = '';
  let run = '';
  for (const item of itemsOf(tree)) {
    const character = item.kind === 'set' ? singleOf(item.set) : undefined;
    run = character === undefined ? '' : run + character;
    if (run.length > longest.length) longest = run;
  }
  return longest;
}

export function escapeRegex(characters: string): string {
  return characters.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** Text with stars, as the source of a regex in which `forStar` takes their place. */
export function wildcardSource(wildcard: string, forStar = '.*'): string {
  return wildcard.split('*').map(escapeRegex).join(forStar);
}
