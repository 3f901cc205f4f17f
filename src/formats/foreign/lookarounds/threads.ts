import { ANY, type CharSet, setOf } from '../../../rules/regex/charset.ts';
import type { Tree } from '../../../rules/regex/tree.ts';
import { unique } from '../../../shared/collections.ts';
import { keyOf, remembered } from './memory.ts';
import { DONE, type Groups, LOOKED, type Step } from './steps.ts';

/**
 * One way through a regex, at some point in a URL. The functions below also take the `past`: a thread whose barred ones
 * have run each lookbehind from the start of the URL to this point.
 */
export interface Thread {
  /** The rest of the URL must match from each: first the regex's own step, then those of its lookaheads. */
  steps: Step[];
  /** None of these may match the rest of the URL. */
  barred: Thread[];
  /** Missing when its groups do not matter. */
  ranks?: Ranking;
  /** The steps passed since the last character. A repeat may not come round to one again. */
  passed: Step[];
  /** A repeated group keeps only its last turn, so at each turn a thread guesses which of these two it is. */
  notLast: Groups;
  last: Groups;
}

/** The forks at which a thread takes a way only if each better one fails. At the others it takes every way. */
export type Ranking = (fork: Step) => boolean;

/** Characters, and where they lead. */
export type Move<To> = [CharSet, To];

/** A URL holds no space. */
const NOT_SPACE = ~setOf(' ');

/** Equal threads are one object. */
export function threadOf(
  allSteps: Step[],
  allBarred: Thread[] = [],
  { ranks, passed = [], notLast = 0, last = 0 }: Partial<Thread> = {},
): Thread {
  const steps = unique(allSteps).filter((step) => step !== DONE);
  const barred = unique(allBarred);
  return remembered([threadOf, ranks, notLast, last, keyOf(passed), ...steps, ...barred], () => ({
    steps,
    barred,
    ranks,
    passed,
    notLast,
    last,
  }));
}

/** The groups that hold the next character. */
export function groupsOf({ steps, notLast }: Thread): Groups {
  return (steps[0]?.groups ?? 0) & ~notLast;
}

/**
 * The threads that are one step nearer to taking the next character. Undefined when this one is ready to. `lead` says
 * which of the steps that are not ready goes first: 0 for the regex's own, -1 for its last lookahead's.
 */
export function advance(thread: Thread, past: Thread, lead = 0): Thread[] | undefined {
  const { steps, barred, ranks, notLast, last } = thread;
  const step = steps.filter(({ set }) => set === undefined).at(lead);
  if (!step) return undefined;
  const { ways, look, opens = 0 } = step;
  if (thread.passed.includes(step) || last & opens) return [];
  const passed = [...thread.passed, step];
  return ways.flatMap((way, index) => {
    const go = (alsoBarred: Thread[], alsoSteps: Step[] = [], guess?: Partial<Thread>): Thread =>
      threadOf([...steps.with(steps.indexOf(step), way), ...alsoSteps], [...barred, ...alsoBarred], {
        ...thread,
        passed: way.set || way === DONE ? [] : passed,
        ...guess,
      });
    if (look) {
      const found = look.behind ? matchesBehind(look.item, past) : [threadOf([look.first])];
      return look.negated ? go(found) : found.map((one) => go(one.barred, one.steps));
    }
    if (opens && ranks)
      return [go([], [], { notLast: notLast | opens }), go([], [], { notLast: notLast & ~opens, last: last | opens })];
    const better = ways.slice(0, !step.within && ranks?.(step) ? index : 0);
    return go(better.map((other) => threadOf([other], [], { passed })));
  });
}

/** The same, all the way. */
export function readied(thread: Thread, past: Thread): Thread[] {
  return remembered([readied, thread, past], () =>
    unique(advance(thread, past)?.flatMap((next) => readied(next, past)) ?? [thread]),
  );
}

/** For each way in which a lookbehind's text ends here, what that still asks of the rest of the URL. */
function matchesBehind(text: Tree, past: Thread): Thread[] {
  return past.barred
    .flatMap((watcher) => (watcher.steps[0]?.within === text ? readied(watcher, past) : []))
    .flatMap(({ steps: [own, ...others], barred }) => (own?.set === LOOKED ? threadOf(others, barred) : []));
}

/** Whether the thread matches if the URL ends here. */
export function canEnd(thread: Thread, past: Thread): boolean {
  return readied(thread, past).some(
    ({ steps, barred, notLast }) => !steps[0] && !notLast && !barred.some((other) => canEnd(other, past)),
  );
}

function movesOf(thread: Thread, past: Thread): Move<Thread>[] {
  return remembered([movesOf, thread, past], () =>
    readied(thread, past).flatMap((ready) => {
      const { steps, barred } = ready;
      // The characters are parted by which barred threads go on with them.
      let parts: Move<Thread[]>[] = [[steps.reduce((all, { set = ANY }) => all & set, ANY), []]];
      for (const [set, to] of barred.flatMap((other) => movesOf(other, past))) {
        const isFatal = !to.barred[0] && to.steps.every(({ isSure }) => isSure);
        parts = parts
          .flatMap(([part, moved]): Move<Thread[]>[] => [
            [isFatal ? 0n : part & set, [...moved, to]],
            [part & ~set, moved],
          ])
          .filter(([part]) => part);
      }
      const next = steps.flatMap(({ ways }) => ways);
      return parts.map(([set, moved]): Move<Thread> => [set, threadOf(next, moved, { ...ready, passed: [] })]);
    }),
  );
}

/** The characters that all the threads can take, and what each of them becomes. */
export function movesTogether(threads: Thread[], past: Thread): Move<Thread[]>[] {
  let moves: Move<Thread[]>[] = [[ANY, []]];
  for (const thread of threads) {
    const [before, own] = [moves, movesOf(thread, past)];
    moves = [];
    for (const [set, moved] of before)
      for (const [other, to] of own) if (set & other & NOT_SPACE) moves.push([set & other, [...moved, to]]);
  }
  return moves;
}
