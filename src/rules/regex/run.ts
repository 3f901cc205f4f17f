import { WORD } from './charset.ts';
import { type Step, tableOf } from './program.ts';

// All paths through the automaton advance together, one character at a time. Nothing backtracks, so matching takes
// time proportional to the URL, and groups capture as they do in RE2, for which an engine writes patterns out.

type Slots = number[];
type Thread = [Step, Slots];

const word = tableOf(WORD);
let clock = 0;

function holds(at: string, input: string, position: number): boolean {
  if (at === '^') return position === 0;
  if (at === '$') return position === input.length;
  const boundary = !word[input.charCodeAt(position - 1)] !== !word[input.charCodeAt(position)];
  return boundary === (at === '\\b');
}

/** Calls `accept` at each position where a match ends. When it returns true, less preferred paths are dropped. */
function scan(
  program: Step,
  input: string,
  backward: boolean,
  accept: (position: number, slots: Slots) => boolean,
): void {
  const lookResults = new Map<Step, Uint8Array>();
  let threads: Thread[] = [];
  let settled = false;

  function lookMatches(look: Step, behind: boolean): Uint8Array {
    const known = lookResults.get(look);
    if (known) return known;
    const matches = new Uint8Array(input.length + 1);
    scan(look, input, !behind, (position) => {
      matches[position] = 1;
      return false;
    });
    lookResults.set(look, matches);
    return matches;
  }

  for (let count = 0; count <= input.length; count++) {
    const position = backward ? input.length - count : count;
    const code = input.charCodeAt(backward ? position - 1 : position);
    const now = ++clock;
    if (!settled) threads.push([program, []]);
    else if (threads.length === 0) return;
    const pending = threads.reverse();
    threads = [];
    for (let thread = pending.pop(); thread; thread = pending.pop()) {
      const [step, slots] = thread;
      if (step.seen === now) continue;
      step.seen = now;
      if (step.op === 'char') {
        if (step.table[code]) threads.push([step.next, slots]);
      } else if (step.op === 'fork') {
        pending.push([step.other, slots], [step.next, slots]);
      } else if (step.op === 'save') {
        pending.push([step.next, step.slot < 20 ? Object.assign(slots.slice(), { [step.slot]: position }) : slots]);
      } else if (step.op === 'assert') {
        if (holds(step.at, input, position)) pending.push([step.next, slots]);
      } else if (step.op === 'look') {
        if (!lookMatches(step.program, step.behind)[position] === step.negated) pending.push([step.next, slots]);
      } else if (accept(position, slots)) {
        settled = true;
        break;
      }
    }
  }
}

/** The texts of groups 1 to 9 in the leftmost match, or undefined when there is no match. */
export function search(program: Step, input: string): string[] | undefined {
  let found: Slots | undefined;
  scan(program, input, false, (_position, slots) => {
    found = slots;
    return true;
  });
  const slots = found;
  return slots && Array.from({ length: 9 }, (_, n) => input.slice(slots[2 * n + 2] ?? 0, slots[2 * n + 3] ?? 0));
}
