import { unique } from '../../shared/collections.ts';
import { ANY, type CharSet, setOf, singleOf } from './charset.ts';
import { END, oneOf, START, sequence, star, type Tree } from './tree.ts';

/**
 * A pattern for a whole URL, without alternatives: each character stands for itself, or is a token for one character,
 * or any number of characters, of a set. Unlike regexes, globs can be compared and intersected.
 */
export type Glob = string;

export interface Token {
  set: CharSet;
  repeats: boolean;
}

const FIRST_TOKEN = 0x100;
const MAX_GLOBS = 32;
/** By character code. */
const tokens: Token[] = Array(FIRST_TOKEN);
const symbols = new Map<bigint, string>();

export function symbolOf(set: CharSet, repeats: boolean): string {
  const key = repeats ? -set - 1n : set;
  const known = (repeats ? undefined : singleOf(set)) ?? symbols.get(key);
  if (known) return known;
  const symbol = String.fromCharCode(tokens.push({ set, repeats }) - 1);
  symbols.set(key, symbol);
  return symbol;
}

export function tokenOf(symbol: string): Token {
  const code = symbol.charCodeAt(0);
  tokens[code] ??= { set: setOf(symbol), repeats: false };
  return tokens[code];
}

export function tokensOf(glob: Glob): Token[] {
  return [...glob].map(tokenOf);
}

export function isToken(symbol: string): boolean {
  return symbol.charCodeAt(0) >= FIRST_TOKEN;
}

export const STAR: Glob = symbolOf(ANY, true);

/** Joins two globs, folding a repeat into its neighbour when that covers it. */
export function joinGlobs(left: Glob, right: Glob): Glob {
  const last = left.at(-1);
  const first = right[0];
  if (!last || !first || !isToken(last) || !isToken(first)) return left + right;
  const [a, b] = [tokenOf(last), tokenOf(first)];
  if (a.repeats && b.repeats && (a.set | b.set) === a.set) return joinGlobs(left, right.slice(1));
  if (a.repeats && b.repeats && (a.set | b.set) === b.set) return joinGlobs(left.slice(0, -1), right);
  return left + right;
}

function concat(parts: (Glob[] | undefined)[]): Glob[] | undefined {
  let globs = [''];
  for (const part of parts) {
    if (!part || globs.length * part.length > MAX_GLOBS) return undefined;
    globs = globs.flatMap((left) => part.map((right) => joinGlobs(left, right)));
  }
  return globs;
}

function expand(tree: Tree): Glob[] | undefined {
  switch (tree.kind) {
    case 'set':
      return tree.set ? [symbolOf(tree.set, false)] : [];
    case 'sequence':
      return concat(tree.items.map(expand));
    case 'group':
      return expand(tree.item);
    case 'choice': {
      const branches = tree.items.map(expand);
      return branches.includes(undefined) ? undefined : (branches as Glob[][]).flat();
    }
    case 'repeat': {
      const once = expand(tree.item);
      if (!once) return undefined;
      const required: Glob[][] = Array(tree.min).fill(once);
      if (tree.max < Infinity) {
        let optional: Glob[] | undefined = [''];
        for (let count = tree.min; optional && count < tree.max; count++) {
          optional = concat([once, optional])?.concat('');
        }
        return concat([...required, optional]);
      }
      const [only] = once;
      if (once.length !== 1 || only?.length !== 1) return undefined;
      return concat([...required, [symbolOf(tokenOf(only).set, true)]]);
    }
    case 'assert':
      // Control characters never occur in a URL, so they can mark the anchors until the glob is whole.
      return tree.at === '^' ? ['\n'] : tree.at === '$' ? ['\r'] : undefined;
    case 'look':
      return undefined;
  }
}

/** The globs that together match what `tree` finds, or undefined when there is no short list of them. */
export function toGlobs(tree: Tree): Glob[] | undefined {
  const globs = concat([expand(tree)])?.map((glob) => {
    const opened = glob.startsWith('\n') ? glob.slice(1) : joinGlobs(STAR, glob);
    return opened.endsWith('\r') ? opened.slice(0, -1) : joinGlobs(opened, STAR);
  });
  return !globs || globs.some((glob) => /[\n\r]/.test(glob)) ? undefined : unique(globs);
}

export function globToTree(glob: Glob): Tree {
  const [openStart, openEnd] = [glob.startsWith(STAR), glob.endsWith(STAR)];
  const tokens = tokensOf(glob.slice(Number(openStart), openEnd ? -1 : undefined));
  const body = tokens.map(({ set, repeats }) => (repeats ? star(set) : oneOf(set)));
  return sequence([...(openStart ? [] : [START]), ...body, ...(openEnd ? [] : [END])]);
}
