import { ANY, type CharSet } from '../../../rules/regex/charset.ts';
import { parseRegex } from '../../../rules/regex/parse.ts';
import { choice, END, itemsOf, oneOf, sequence, star, type Tree } from '../../../rules/regex/tree.ts';
import { Refusal } from '../../../shared/refusal.ts';
import { remembered } from './memory.ts';

/** Groups of the original regex, one bit each. */
export type Groups = number;

/** A tree in which each character can name the groups that hold it. */
export type Marked = Tree & { set?: CharSet; groups?: Groups };

type Repeat = Extract<Tree, { kind: 'repeat' }>;
type Look = Extract<Tree, { kind: 'look' }>;

/** What a place in a regex takes from the parts around it. */
interface Around {
  groups: Groups;
  /** Of the innermost repeat. */
  lazy?: boolean;
  isRepeated?: boolean;
  /** The text of the lookaround, if there is one. There only a yes or no counts. */
  within?: Tree;
}

/** A place in a regex, for following all ways through it at once: a character to take, a lookaround to pass, or else the ways on, the best first. */
export interface Step extends Around {
  ways: Step[];
  set?: CharSet;
  look?: Look & { first: Step };
  /** The group that starts here, if it can do so several times. */
  opens?: Groups;
  /** It is the regex's closing `$`. */
  isLast?: boolean;
  /** The match succeeds from here, whatever follows. */
  isSure?: boolean;
}

export const DONE: Step = { groups: 0, ways: [] };

/** No URL holds this character. It follows the text of a lookbehind, so that a thread which has matched that waits. */
export const LOOKED: CharSet = 1n;

const AS_LOOKAROUNDS = {
  '^': '(?<!.)',
  $: '(?!.)',
  '\\b': '(?<=\\w)(?!\\w)|(?<!\\w)(?=\\w)',
  '\\B': '(?!\\b)',
};

/**
 * `.*` and a lookbehind at plain texts after it, in two cases that are mostly smaller to spell. Where `.*` has room for the
 * longest text, `roomy` stands for both, and looks ahead. Otherwise `short` stands for `.*`, and the lookbehind stays.
 */
function partedByRoom(anyText: Repeat, look: Look): [roomy: Tree, short: Tree] | undefined {
  const texts = (look.item.kind === 'choice' ? look.item.items : [look.item]).map(itemsOf);
  if (texts.flat().some(({ kind }) => kind !== 'set')) return undefined;
  const room = Math.max(...texts.map((text) => text.length));
  const characters = (min: number, max = min): Tree => ({ ...anyText, min, max });
  const item = choice(texts.map((text) => sequence([characters(room - text.length), ...text])));
  return [sequence([anyText, { ...look, item, behind: false }, characters(room)]), characters(0, room - 1)];
}

/**
 * The first step of a regex, which keeps track of the groups in `kept`. `behinds` gains that of each lookbehind. Given
 * `turned`, a lookbehind after `.*` looks ahead where it can, and is listed there.
 */
export function stepsOf(regex: Tree, kept: Groups = 0, behinds: Step[] = [], turned?: Step[]): Step {
  function link(tree: Marked, next: Step, around: Around): Step {
    const to = (item: Tree, after = next, more?: Partial<Around>): Step => link(item, after, { ...around, ...more });
    switch (tree.kind) {
      case 'set':
        return { ...around, ...tree, ways: [next] };
      case 'sequence':
        return tree.items.reduceRight((after, item) => to(item, after), next);
      case 'choice':
        return { ...around, ways: tree.items.map((item) => to(item)) };
      case 'group': {
        const group = kept & (2 ** tree.index);
        if (group && around.within) throw new Refusal('skipGroups');
        const first = to(tree.item, next, { groups: around.groups | group });
        // A step of its own keeps the group's start apart from its later characters.
        return group ? { ...around, opens: around.isRepeated ? group : 0, ways: [first] } : first;
      }
      case 'assert': {
        const step = to(remembered([parseRegex, tree.at], () => parseRegex(AS_LOOKAROUNDS[tree.at]).tree));
        return { ...step, isLast: tree === END && next === DONE };
      }
      case 'look': {
        const { item, behind } = tree;
        const first = remembered([stepsOf, item, behind || turned], () => {
          const step = link(behind ? sequence([star(), item, oneOf(LOOKED)]) : item, DONE, {
            groups: 0,
            within: item,
          });
          if (behind) behinds.push(step);
          return step;
        });
        return { ...around, look: { ...tree, first }, ways: [next] };
      }
      case 'repeat': {
        const { item, min, max, lazy } = tree;
        const turn = (after: Step): Step => to(item, after, { lazy, isRepeated: around.isRepeated || max > 1 });
        const isEndless = max === Infinity;
        const isAnyText = isEndless && (item as Marked).set === ANY;
        const [roomy, short] =
          (turned && isAnyText && !min && next.look?.behind && partedByRoom(tree, next.look)) || [];
        if (roomy && short) {
          turned?.push(next);
          const ways = [to(roomy, next.ways[0]), to(short)];
          return { ...around, lazy, ways: lazy ? ways.reverse() : ways };
        }
        const isSure = isAnyText && next.isLast;
        let first = next;
        for (let count = min; count < (isEndless ? min + 1 : max); count++) {
          const fork: Step = { ...around, lazy, isSure, ways: [next] };
          // In a lookaround the order is free, and going on comes first.
          fork.ways.splice(lazy || around.within ? 1 : 0, 0, turn(isEndless ? fork : first));
          first = fork;
        }
        for (let count = 0; count < min; count++) first = turn(first);
        return first;
      }
    }
  }
  return link(regex, DONE, { groups: 0 });
}
