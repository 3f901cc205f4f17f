import { sumOf } from '../../shared/collections.ts';
import { messageOf, Refusal } from '../../shared/refusal.ts';
import { clip, fromHexCode } from '../../shared/text.ts';
import { type ClassMember, classTree, WHITE_SPACE } from './character-class.ts';
import { ANY, DIGIT, setOf, WORD } from './charset.ts';
import { END, literal, oneOf, START, sequence, type Tree } from './tree.ts';

const CLASSES: Record<string, ClassMember[]> = {
  d: [DIGIT],
  D: [ANY & ~DIGIT],
  w: [WORD],
  W: [ANY & ~WORD],
  s: WHITE_SPACE,
  S: [ANY & ~setOf(' ')],
};
const CONTROLS: Record<string, string> = { b: '\b', t: '\t', n: '\n', r: '\r', f: '\f', v: '\v' };
/** These mean something with the `u` flag or in other dialects. Read as letters, they would silently match nothing. */
const FOREIGN_ESCAPE = /\\[pP]\{[^}]*\}|\\[ux]\{[\da-fA-F]+\}|^\\A|\\[zZ]$|\\Q(?=.*\\E)/y;
/** A host is spelled in punycode, which no pattern for its letters can be turned into. */
const INTERNATIONAL_HOST = /:(?:\\?\/){2}(?:[\w.-]|\\\.)*\P{ASCII}/u;
const MAX_STEPS = 3000;

function stepsOf(tree: Tree): number {
  if ('items' in tree) return sumOf(tree.items, stepsOf) + (tree.kind === 'choice' ? 2 : 0);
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

/** The opening of a group that captures, and what must be passed over in looking for one. */
const GROUP_OPENING = /\\.|\[(?:\\.|[^\]\\])*]|(\((?:\?<[^=!][^>]*>|(?!\?)))/gs;

/** The same regex, in which no group captures. */
export function withoutGroups(source: string): string {
  return source.replace(GROUP_OPENING, (token, opening) => (opening ? '(?:' : token));
}

const codeOf = (character: string): number => character.codePointAt(0) ?? 0;

function membersOf(found: string | ClassMember[]): ClassMember[] {
  return typeof found === 'string' ? [[codeOf(found), codeOf(found)]] : found;
}

/** Reads a JavaScript regular expression, refusing what cannot be matched in linear time. */
export function parseRegex(source: string): { tree: Tree; groups: number } {
  // The platform finds syntax errors without running the expression; the code below can assume there are none.
  checkSyntax(source);
  if (INTERNATIONAL_HOST.test(source)) throw new Refusal('regexHost');
  const openings = [...source.matchAll(GROUP_OPENING)].flatMap(([, opening]) => opening ?? []);
  let position = 0;
  let groups = 0;

  function take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = position;
    const found = token.exec(source);
    if (found) position = token.lastIndex;
    return found;
  }

  function character(): string | ClassMember[] {
    const foreign = take(FOREIGN_ESCAPE);
    if (foreign) throw new Refusal('regexConstruct', clip(foreign[0]));
    const hex = take(/\\u[dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2}|\\u[\da-fA-F]{4}|\\x[\da-fA-F]{2}/y);
    if (hex) return hex[0].replace(/\\.(\w+)/g, (_, code: string) => fromHexCode(code));
    const [, octal, control] = take(/\\(?:([0-3][0-7]{0,2}|[4-7][0-7]?)|c([a-zA-Z]))/y) ?? [];
    if (octal) return String.fromCharCode(Number.parseInt(octal, 8));
    if (control) return String.fromCharCode(codeOf(control) % 32);
    // Any other escape is needless, and stands for its character. Only before `c` does the backslash stand for itself.
    const [, escaped, found = ''] = take(/(\\(?!c))?(.)/suy) ?? [];
    return escaped ? (CLASSES[found] ?? CONTROLS[found] ?? found) : found;
  }

  function characterClass(): Tree {
    const negated = take(/\^/y) !== null;
    const members: ClassMember[] = [];
    while (!take(/]/y)) {
      const posix = take(/\[:[a-z]+:]/y);
      if (posix) throw new Refusal('regexConstruct', posix[0]);
      const from = character();
      const to = take(/-(?!])/y) ? character() : undefined;
      if (typeof from === 'string' && typeof to === 'string') members.push([codeOf(from), codeOf(to)]);
      else members.push(...(to === undefined ? [from] : [from, '-', to]).flatMap(membersOf));
    }
    return classTree(members, negated);
  }

  /** With no such group, JavaScript reads `\2` as an octal code and `\k` as a letter. */
  function isAtBackreference(): boolean {
    const [, number, named] = take(/(?=\\(?:([1-9]\d*)|(k)))/y) ?? [];
    return named ? openings.some((opening) => opening !== '(') : Number(number) <= openings.length;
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
    if (take(/\./y)) return oneOf(ANY);
    if (take(/\[/y)) return characterClass();
    if (take(/\(/y)) return group();
    if (isAtBackreference()) throw new Refusal('regexBackreference');
    const found = character();
    return typeof found === 'string' ? literal(found) : classTree(found, false);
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
