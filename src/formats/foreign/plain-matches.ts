import type { Match, Profile, Rule, UrlPattern } from '../../rules/model/schema.ts';
import { ANY } from '../../rules/regex/charset.ts';
import { STAR, symbolOf, toGlobs } from '../../rules/regex/glob.ts';
import { globsOverlap } from '../../rules/regex/glob-algebra.ts';
import { parseRegex } from '../../rules/regex/parse.ts';
import { END, itemsOf, sequence, type Tree } from '../../rules/regex/tree.ts';
import { lastGroupUsedBy } from '../../rules/route/routes.ts';
import { unlessRefused } from '../../shared/refusal.ts';
import { atLeastOne } from './conditions.ts';
import { plainPatterns } from './lookarounds/rewrite.ts';
import { regexSource } from './regex-source.ts';

// Chromium has no lookarounds. A negative lookahead is often an exclusion, which is the easiest to read and has room for
// the most text. Any other is rewritten.

/** `^((?!text).)*$`, the usual way to say that a URL lacks the text. */
const NOWHERE = /^\^\((?:\?:)?\(\?!((?:[^()]|\([^()]*\))*)\)\.\)\*\$$/;

/** Whether a regex can stop at only one place in a URL. */
function endsInOnePlace(items: Tree[]): boolean {
  const globs = toGlobs(sequence([...items, END]));
  return (
    globs?.every((one) => globs.every((other) => !globsOverlap(one + symbolOf(ANY, false) + STAR, other))) ?? false
  );
}

/** A pattern, then the exclusions that take the place of its negative lookaheads. */
function takeApart(regex: string): UrlPattern[] {
  const kept: Tree[] = [];
  const excluded: Tree[] = [];
  for (const item of itemsOf(parseRegex(regex.replace(NOWHERE, '^(?!.*(?:$1))')).tree)) {
    // Other lookarounds take no text, so they have no say in where this one stands.
    const before = kept.filter(({ kind }) => kind !== 'look');
    if (item.kind === 'look' && item.negated && !item.behind && endsInOnePlace(before))
      excluded.push(sequence([...before, item.item]));
    else kept.push(item);
  }
  return [sequence(kept), ...excluded].map((tree) => ({ regex: regexSource(tree) }));
}

/** The same conditions, with exclusions for negative lookaheads. A regex must lose those before it is joined. */
export function withExclusions(match: Match): Match {
  // An exclusion would hold against the rule's other patterns too.
  const [{ regex = '' } = {}, second] = match.urls ?? [];
  const [kept, ...excluded] = (!second && unlessRefused(() => takeApart(regex))) || [];
  return kept && excluded[0]
    ? { ...match, urls: [kept], excludeUrls: [...(match.excludeUrls ?? []), ...excluded] }
    : match;
}

/** What is refused here stays as it was, and the rule's state gives the reason. */
function plainPattern(pattern: UrlPattern): UrlPattern[] {
  const { regex } = pattern;
  // A list without patterns would match every URL.
  return (regex && unlessRefused(() => atLeastOne(plainPatterns(regex)))) || [pattern];
}

/** The same, without the lookarounds that it can do without. A redirect that reads groups has lost those already. */
function plain<Owner extends Pick<Rule, 'match' | 'redirect'>>(owner: Owner): Owner {
  if (!owner.match) return owner;
  const readsGroups = lastGroupUsedBy(owner.redirect?.url ?? '');
  const { urls, excludeUrls, ...others } = readsGroups ? owner.match : withExclusions(owner.match);
  const match = {
    urls: readsGroups ? urls : urls?.flatMap(plainPattern),
    excludeUrls: excludeUrls?.flatMap(plainPattern),
    ...others,
  };
  return { ...owner, match };
}

export function withPlainMatches(profile: Profile): Profile {
  return { ...plain(profile), rules: profile.rules?.map(plain) };
}
