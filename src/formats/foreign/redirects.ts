import type { Rule, UrlPattern } from '../../rules/model/schema.ts';
import { type Glob, symbolOf, tokenOf } from '../../rules/regex/glob.ts';
import { globCovers } from '../../rules/regex/glob-algebra.ts';
import { parseRegex } from '../../rules/regex/parse.ts';
import { toProgram } from '../../rules/regex/program.ts';
import { search } from '../../rules/regex/run.ts';
import { itemsOf, START } from '../../rules/regex/tree.ts';
import { Refusal } from '../../shared/refusal.ts';
import { atLeastOne } from './conditions.ts';
import { bothOf, globSource, globsOf, isWebGlob, lookaheadFor } from './url-patterns.ts';

/** The regexes for what precedes a match, the match, and what follows it. */
type Split = [before: string, found: string, after: string];

/** Chromium takes no more patterns than this for a redirect with groups. */
const MAX_SPLITS = 8;
const MAX_PATHS = 64;

/** What is common in a regex, and hardly ever part of a URL. */
export const REGEX_SIGNS = /\.[*+]|\\|^\^|\$$|\(.*\|.*\)|][*+{]/;

/** A target in which no dollar sign stands for a group. */
export function literalTarget(url: string): string {
  return url.replace(/\$(?=[$1-9])/g, '$$$$');
}

/** Whether the new text would be replaced again, without end. */
export function findsOwnReplacement(find: string, replacement: string): boolean {
  return search(toProgram(parseRegex(find).tree), replacement) !== undefined;
}

/** The exclusion of URLs that already hold the new text, where that text is fixed. */
export function alreadyReplaced(replacement: string): UrlPattern[] {
  return replacement.trim() && !/\$[1-9&]/.test(replacement) ? [{ contains: replacement }] : [];
}

/**
 * Each way in which a regex of fixed length can lie within one of the globs, from left to right. So the first of them
 * that fits a URL splits it at its first match. Undefined for any other regex, and when the ways are too many.
 */
function splitsWithin(globs: Glob[], find: string): Split[] | undefined {
  const items = itemsOf(parseRegex(find).tree);
  const anchored = items[0] === START;
  const sets = items.flatMap((item) => (item.kind === 'set' ? item.set : []));
  if (sets.length === 0 || sets.length + Number(anchored) < items.length) return undefined;
  const splits: Split[] = [];
  for (const glob of globs) {
    const tokens = [...glob].map(tokenOf);
    const take = (set: bigint, place: number, found: Glob, mayPass: boolean): [number, Glob][] => {
      const { set: allowed = 0n, repeats = false } = tokens[place] ?? {};
      const later = repeats && mayPass ? take(set, place + 1, found, true) : [];
      return set & allowed ? [[place + Number(!repeats), found + symbolOf(set & allowed, false)], ...later] : later;
    };
    for (const [start, { repeats }] of tokens.slice(0, anchored ? 1 : undefined).entries()) {
      let paths: [number, Glob][] = [[start, '']];
      for (const set of sets) {
        paths = paths.flatMap(([place, found]) => take(set, place, found, anchored || found !== ''));
        if (paths.length > MAX_PATHS) return undefined;
      }
      const open = repeats && !anchored;
      const before = glob.slice(0, start + Number(open));
      for (const [place, found] of paths) {
        const after = glob.slice(place);
        if (!isWebGlob(before + found + after)) continue;
        splits.push([globSource(before) + (open ? '?' : ''), globSource(found), globSource(after)]);
      }
      if (splits.length > MAX_SPLITS) return undefined;
    }
  }
  return atLeastOne(splits);
}

/**
 * A redirect that replaces the first match of `find` and keeps the rest, as JavaScript's `replace` does. Ours replace
 * the whole URL, so the text on either side becomes a group. The URL must also pass each list of `conditions`: Chromium
 * has no lookahead, so that is the last resort.
 */
export function replaceInUrl(
  find: string,
  replacement: string,
  conditions: UrlPattern[][],
): { urls: UrlPattern[]; redirect: Rule['redirect'] } {
  const { tree, groups } = parseRegex(find);
  const own = globsOf([{ regex: find }]);
  const isImplied = (list: UrlPattern[]): boolean | undefined =>
    own?.every((glob) => globsOf(list)?.some((wide) => globCovers(wide, glob)));
  const lists = conditions.filter((list) => list.length > 0 && !isImplied(list));
  const takesWholeUrl = tree.kind !== 'choice' && /^\^?\.\*.*[^\\]\.\*\$?$/.test(find) && !replacement.includes('$');
  if (takesWholeUrl) return { urls: lists.reduce(bothOf, [{ regex: find }]), redirect: { url: replacement } };

  const head = find.replace(/\(\.\*\)\$?$/, '');
  const globs = lists.length > 0 ? globsOf(lists.reduce(bothOf)) : undefined;
  const within = globs && splitsWithin(globs, head);
  const guard = within ? '' : lists.map(lookaheadFor).join('');
  const fromStart = itemsOf(tree)[0] === START;
  // A target must open with a whole scheme or a group, so before any other text an empty group stays.
  const anchored = fromStart && lists.length === 0 && /^(?:https?:\/\/|\$[1-9&])/i.test(replacement);
  const usesWhole = replacement.includes('$&');
  const before = parseRegex(guard).groups + Number(!anchored);
  const offset = before + Number(usesWhole);
  const after = offset + groups + 1;
  if (after > 9 || /\$[`'<]/.test(replacement)) throw new Refusal('skipGroups');
  const middle = replacement.replace(/\$([$&1-9]?)/g, (whole, sign: string) => {
    if (sign === '&') return `$${offset}`;
    if (!sign || sign === '$') return '$$';
    return Number(sign) <= groups ? `$${offset + Number(sign)}` : `$${whole}`;
  });
  const body = tree.kind === 'choice' ? `(?:${find})` : anchored ? find : find.replace(/^\^/, '');
  const splits: Split[] = within?.map(([start, found, rest]) =>
    head === find ? [start, found, rest] : [start, `${found}(${rest})`, ''],
  ) ?? [[fromStart ? '' : '.*?', body, '.*']];
  return {
    urls: splits.map(([start, found, rest]) => ({
      regex: `${anchored ? '' : `^${guard}(${start})`}${usesWhole ? `(${found})` : found}(${rest})$`,
    })),
    redirect: { url: `${anchored ? '' : `$${before}`}${middle}$${after}` },
  };
}
