import type { Match, Rule, UrlPattern } from '../../rules/model/schema.ts';
import { parseRegex } from '../../rules/regex/parse.ts';
import { toProgram } from '../../rules/regex/program.ts';
import { search } from '../../rules/regex/run.ts';
import { itemsOf, START } from '../../rules/regex/tree.ts';
import { substituteGroups } from '../../rules/route/routes.ts';
import { Refusal, unlessRefused } from '../../shared/refusal.ts';
import { atLeastOne, matchOf } from './conditions.ts';
import { withoutLookarounds } from './lookarounds/rewrite.ts';
import { MAX_GROUPS, type Redirect } from './lookarounds/write.ts';
import { withExclusions } from './plain-matches.ts';
import { fitsChromium } from './regex-source.ts';
import { type NoteChange, noteNothing } from './report.ts';
import { addressOf, allOf, lookaheadFor } from './url-patterns.ts';

export interface Replacement {
  urls: UrlPattern[];
  redirect: Rule['redirect'];
}

/** Chromium takes no more than this in a redirect with groups. */
const PATTERNS_PER_RULE = 8;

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

/** A regex that captures the text on either side of the first match of `find`, behind `guard`, and its target. */
function aroundMatch(find: string, replacement: string, guard = ''): Redirect {
  const { tree, groups } = parseRegex(find);
  const fromStart = itemsOf(tree)[0] === START;
  // A target must open with a whole scheme or a group, so before any other text an empty group stays.
  const anchored = fromStart && !guard && /^(?:https?:\/\/|\$[1-9&])/i.test(replacement);
  const body = tree.kind === 'choice' ? `(?:${find})` : anchored ? find : find.replace(/^\^/, '');
  const readsWhole = replacement.includes('$&');
  const added = Number(!anchored) + Number(readsWhole);
  const after = added + groups + 1;
  if (after > MAX_GROUPS || /\$[`'<]/.test(replacement)) throw new Refusal('skipGroups');
  const middle = replacement.replace(/\$([$&1-9]?)/g, (whole, sign: string) => {
    if (!sign || sign === '$') return '$$';
    const group = Number(sign) || 0;
    return group <= groups ? `$${added + group}` : `$${whole}`;
  });
  const regex = `${readsWhole ? `(${body})` : body}(.*)$`;
  if (anchored) return [regex, `${middle}$${after}`];
  return [`^${guard}(${fromStart ? '' : '.*?'})${regex}`, `$1${middle}$${after}`];
}

/** Where each pattern is a single URL, the result is known beforehand, and needs no regex however long that URL is. */
function fixedRedirects(patterns: UrlPattern[], [regex, target]: Redirect): Replacement[] {
  const redirects = patterns.flatMap((pattern) => {
    const groups = search(toProgram(parseRegex(regex).tree), addressOf(pattern) ?? '');
    const url = groups && literalTarget(substituteGroups(target, (index) => groups[index - 1] ?? ''));
    return url ? [{ urls: [pattern], redirect: { url } }] : [];
  });
  return atLeastOne(redirects);
}

/**
 * Redirects that together replace the first match of `find` and keep the rest, as JavaScript's `replace` does. Ours
 * replace the whole URL, so the text on either side becomes a group. The URL must also pass each list of `conditions`:
 * Chromium has no lookahead, so that is the last resort.
 */
function exactReplacements(find: string, replacement: string, conditions: UrlPattern[][]): Replacement[] {
  const takesWholeUrl =
    parseRegex(find).tree.kind !== 'choice' && /^\^?\.\*.*[^\\]\.\*\$?$/.test(find) && !replacement.includes('$');
  if (takesWholeUrl)
    return [{ urls: allOf([[{ regex: find }], ...conditions], noteNothing), redirect: { url: replacement } }];

  const filters = allOf(conditions, noteNothing);
  if (!filters[0]) return withGroups([aroundMatch(find, replacement)]);
  if (filters.every(addressOf)) return fixedRedirects(filters, aroundMatch(find, replacement));
  // Each filter's redirects are right for every URL that they match, so their order does not matter.
  return withGroups(filters.map((filter) => aroundMatch(find, replacement, lookaheadFor([filter]))));
}

/** Tied to the start of the URL, literal text costs Chromium nothing. It misses an address that another one quotes. */
function tiedToStart(find: string): string {
  return `^${find.replace(/(?<=\w)\.(?=\w)/g, '\\.')}`;
}

/** The exact redirects, unless Chromium can take them only when an address is tied to the start, which a remark says. */
export function replaceInUrl(
  find: string,
  replacement: string,
  conditions: UrlPattern[][],
  remark: NoteChange,
): Replacement[] {
  const fits = ({ urls }: Replacement): boolean => urls.every(({ regex = '' }) => fitsChromium(regex, MAX_GROUPS));
  const exact = exactReplacements(find, replacement, conditions);
  if (exact.every(fits)) return exact;
  const tied = /^https?\??:/.test(find)
    ? unlessRefused(() => exactReplacements(tiedToStart(find), replacement, conditions))
    : undefined;
  if (tied?.every(fits)) {
    remark('changePrefix');
    return tied;
  }
  remark('noLargeRegex');
  return exact;
}

/** The same as rules, for the requests that `conditions` lets through and `guard` does not exclude. */
export function replacementRules(
  find: string,
  replacement: string,
  conditions: Match,
  guard: UrlPattern[],
  remark: NoteChange,
): Rule[] {
  const match = withExclusions(conditions);
  const excludeUrls = [...(match.excludeUrls ?? []), ...guard];
  return replaceInUrl(find, replacement, [match.urls ?? []], remark).map(({ urls, redirect }) => ({
    ...matchOf({ ...match, urls, excludeUrls }, remark),
    redirect,
  }));
}

/** The rules for redirects whose targets read the groups of their regexes. The first that matches wins. */
export function withGroups(redirects: Redirect[]): Replacement[] {
  const plain = unlessRefused(() => redirects.flatMap(withoutLookarounds)) ?? redirects;
  const rules: Replacement[] = [];
  // In a rule the first pattern that matches wins, but among rules the last.
  for (const [regex, url] of atLeastOne(plain)) {
    const [latest] = rules;
    if (latest?.redirect?.url === url && latest.urls.length < PATTERNS_PER_RULE) latest.urls.push({ regex });
    else rules.unshift({ urls: [{ regex }], redirect: { url } });
  }
  return rules;
}
