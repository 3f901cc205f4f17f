import type { UrlPattern } from '../../../rules/model/schema.ts';
import { ANY } from '../../../rules/regex/charset.ts';
import { parseRegex } from '../../../rules/regex/parse.ts';
import { contains, END, itemsOf, START, sequence, star, type Tree } from '../../../rules/regex/tree.ts';
import { groupsUsedBy } from '../../../rules/route/routes.ts';
import { Refusal } from '../../../shared/refusal.ts';
import { split } from './compact.ts';
import { findsUrl } from './compare.ts';
import { explore, mergeAlike, placeOf } from './graph.ts';
import { forget, remembered, spend } from './memory.ts';
import { spell } from './spell.ts';
import { type Step, stepsOf } from './steps.ts';
import { type Ranking, type Thread, threadOf } from './threads.ts';
import { type Redirect, write } from './write.ts';

// Chromium has no lookarounds, but every regex has an equal without them. It is found in three moves:
//
// 1. The regex becomes a graph, in which each character is marked with the groups that hold it.
// 2. The graph is spelled as regexes, which are split until each is small enough for Chromium.
// 3. These match the right URLs, but where a URL can match in several ways, their groups may hold other text than the
//    original's. So one is taken only when no URL that the earlier ones leave shows a difference.
//
// The first graph has every way to match, which keeps it small. If its regexes do not do, others are tried. The
// last has only the one that JavaScript prefers: its regexes are always right, so only their size can stand in the way.

const NO_FORK: Ranking = () => false;
const GREEDY_FORKS: Ranking = ({ lazy }) => !lazy;
const EVERY_FORK: Ranking = () => true;

/** Where the lookaheads lead, the regexes are parted by what follows a group, and not by what it holds. */
const GRAPHS: [ranks: Ranking, lead?: number][] = [[NO_FORK, 0], [NO_FORK, -1], [GREEDY_FORKS], [EVERY_FORK]];

/** Chromium takes 1,000 for all rules together. */
const MAX_REGEXES = 64;

/** Leading lookarounds decide only whether a URL matches, and not how. */
function pastLookarounds(step: Step): Step {
  return step.look ? pastLookarounds(step.ways[0] as Step) : step;
}

function rewrite(tree: Tree, target: string): Redirect[] {
  const kept = groupsUsedBy(target).reduce((all, group) => all | (1 << group), 0);
  const behinds: Step[] = [];
  const [start, ...rest] = itemsOf(tree);
  const fromStart = sequence(start === START ? rest : [star(ANY, kept > 0), tree]);
  const first = stepsOf(fromStart, kept, behinds);
  // Some regexes fit only with their lookbehinds turned into lookaheads, and some only without.
  const turned: Step[] = [];
  const lookingAhead = stepsOf(fromStart, kept, behinds, turned);
  const forms = turned[0] ? [lookingAhead, first] : [first];
  const past = threadOf(
    [],
    behinds.map((step) => threadOf([step])),
  );
  const from = (step: Step, ranks = EVERY_FORK): Thread => threadOf([step], [], { ranks });
  const webUrl = stepsOf(parseRegex('(http|ws)s?://').tree);
  const written: Redirect[] = [];
  const earlier: Thread[] = [];

  /** Takes a regex, or passes over one that adds no URL. False when it can do neither yet. */
  function settle(way: Tree, redirect: Redirect | undefined): boolean {
    const step = remembered([settle, way], () => stepsOf(sequence([way, END])));
    const [own, left] = [threadOf([step]), threadOf([webUrl], earlier)];
    if (!findsUrl(true, past, own, threadOf([]), left)) return true;
    if (!redirect || (kept && findsUrl(false, past, from(step), from(pastLookarounds(first)), left))) return false;
    written.push(redirect);
    earlier.push(own);
    return true;
  }

  /** Whether all could be settled. */
  function settleAll(ways: Tree[]): boolean {
    for (let index = 0; ways[index] && ways.length + written.length <= MAX_REGEXES; ) {
      const way = ways[index] as Tree;
      const redirect = write(way, target);
      const parts = redirect ? [] : split(way);
      if (parts[0]) ways.splice(index, 1, ...parts);
      else if (settle(way, redirect)) {
        ways.splice(index, 1);
        // One that had to wait may be right for the URLs that are left now.
        index = 0;
      } else index++;
    }
    return !ways[0];
  }

  for (const [ranks, lead] of GRAPHS)
    for (const form of forms) {
      // A place that no preferred match passes would only make the regexes larger.
      const places = kept && lead === 0 ? new Set(explore(from(form), past).map(placeOf)) : undefined;
      const nodes = spend(explore(from(form, ranks), past, lead, places));
      mergeAlike(nodes);
      if (!nodes[0] || settleAll(spell(nodes[0]))) return written;
    }
  throw new Refusal('noLargeRegex');
}

/**
 * Redirects without lookarounds, of which the first to match a URL does what this one does. Refuses when those that it
 * finds are too large for Chromium.
 */
export function withoutLookarounds([regex, target]: Redirect): Redirect[] {
  const { tree } = parseRegex(regex);
  try {
    return contains(tree, ({ kind }) => kind === 'look') ? rewrite(tree, target) : [[regex, target]];
  } finally {
    forget();
  }
}

/** The same for a regex whose groups nobody reads. */
export function plainPatterns(regex: string): UrlPattern[] {
  return withoutLookarounds([regex, '']).map(([plain]) => ({ regex: plain }));
}
