import { messageOf, Refusal } from '../text.ts';
import { ANY, type CharSet, DIGIT, range, setOf, WORD } from './charset.ts';
import { END, literal, START, sequence, type Tree } from './tree.ts';

const CLASSES: Record<string, CharSet> = { d: DIGIT, w: WORD, s: setOf(' ') };
const CONTROLS: Record<string, string> = { t: '\t', n: '\n', r: '\r', f: '\f', v: '\v' };
const MAX_STEPS = 3000;

function stepsOf(tree: Tree): number {
  if ('items' in tree) return tree.items.reduce((sum, item) => sum + stepsOf(item), tree.kind === 'choice' ? 2 : 0);
  if (tree.kind === 'repeat') return Math.max(stepsOf(tree.item), 1) * (tree.max < Infinity ? tree.max : tree.min + 1);
  return 'item' in tree ? stepsOf(tree.item) + 1 : 1;
}

function checkSyntax(source: string): void {
  try {
    new RegExp(source);
  } catch (error) {
    throw new Refusal('regexSyntax', messageOf(error).split(': ').at(-1) ?? '');
  }
}

/** Reads a JavaScript regular expression, refusing what cannot be matched in linear time. */
export function parseRegex(source: string): { tree: Tree; groups: number } {
  // The platform finds syntax errors without running the expression; the code below can assume there are none.
  checkSyntax(source);
  let position = 0;
  let groups = 0;

  function take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = position;
    const found = token.exec(source);
    if (found) position = token.lastIndex;
    return found;
  }

  function character(): string | CharSet {
    const hex = take(/\\(?:x([\da-fA-F]{2})|u([\da-fA-F]{4}))/y);
    if (hex) return String.fromCharCode(Number.parseInt(hex[1] ?? hex[2] ?? '', 16));
    const [, escaped, found = ''] = take(/(\\)?(.)/suy) ?? [];
    if (!escaped || !/[a-z\d]/i.test(found)) return found;
    const set = CLASSES[found.toLowerCase()];
    if (set) return found < 'a' ? ANY & ~set : set;
    const control = CONTROLS[found];
    if (control) return control;
    if (/[1-9k]/.test(found)) throw new Refusal('regexBackreference');
    throw new Refusal('regexConstruct', `\\${found}`);
  }

  function characterClass(): Tree {
    const negated = take(/\^/y);
    const asSet = (member: string | CharSet): CharSet => (typeof member === 'string' ? setOf(member) : member);
    let set = 0n;
    while (!take(/]/y)) {
      const posix = take(/\[:[a-z]+:]/y);
      if (posix) throw new Refusal('regexConstruct', posix[0]);
      const from = character();
      const to = take(/-(?!])/y) ? character() : undefined;
      if (to === undefined) set |= asSet(from);
      else if (typeof from === 'string' && typeof to === 'string') set |= range(from.charCodeAt(0), to.charCodeAt(0));
      else set |= asSet(from) | setOf('-') | asSet(to);
    }
    return { kind: 'set', set: negated ? ANY & ~set : set };
  }

  function group(): Tree {
    const look = take(/\?(<?)([=!])/y);
    const captures = !look && !take(/\?:/y);
    if (captures && !take(/\?<[^>]+>/y) && take(/\?/y)) throw new Refusal('regexConstruct', '(?…)');
    const index = captures ? ++groups : 0;
    const item = choice();
    position++;
    if (look) return { kind: 'look', item, behind: look[1] === '<', negated: look[2] === '!' };
    return captures ? { kind: 'group', item, index } : item;
  }

  function atom(): Tree {
    if (take(/\^/y)) return START;
    if (take(/\$/y)) return END;
    if (take(/\\b/y)) return { kind: 'assert', at: '\\b' };
    if (take(/\\B/y)) return { kind: 'assert', at: '\\B' };
    if (take(/\./y)) return { kind: 'set', set: ANY };
    if (take(/\[/y)) return characterClass();
    if (take(/\(/y)) return group();
    const found = character();
    return typeof found === 'string' ? literal(found) : { kind: 'set', set: found };
  }

  function repeated(item: Tree): Tree {
    const found = take(/(?:([*+?])|\{(\d+)(,?)(\d*)\})(\??)/y);
    if (!found) return item;
    const [, sign, from, comma, to, lazy] = found;
    const min = sign ? Number(sign === '+') : Number(from);
    const max = sign ? (sign === '?' ? 1 : Infinity) : comma ? Number(to || Infinity) : min;
    return { kind: 'repeat', item, min, max, lazy: lazy === '?' };
  }

  function choice(): Tree {
    const items: Tree[] = [];
    do {
      const branch: Tree[] = [];
      while (!take(/(?=[|)]|$)/y)) branch.push(repeated(atom()));
      items.push(sequence(branch));
    } while (take(/\|/y));
    return items.length > 1 ? { kind: 'choice', items } : sequence(items);
  }

  const tree = choice();
  if (!(stepsOf(tree) <= MAX_STEPS)) throw new Refusal('regexTooLarge');
  return { tree, groups };
}
