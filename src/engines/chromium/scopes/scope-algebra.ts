import { isWithin } from '../../../rules/match/hosts.ts';
import { globToTree } from '../../../rules/regex/glob.ts';
import { globCovers, globsOverlap, intersectGlobs } from '../../../rules/regex/glob-algebra.ts';
import { type Budget, restrict } from '../../../rules/regex/restrict.ts';
import type { Tree } from '../../../rules/regex/tree.ts';
import { groupBy, unique } from '../../../shared/collections.ts';
import { Refusal } from '../../../shared/refusal.ts';
import { globTest, isEmpty, regexTest, type Scope, type UrlTest } from './scope.ts';

function commonDomains(a: string[] | undefined, b: string[] | undefined): string[] | undefined {
  if (!a || !b) return a ?? b;
  const within = (inner: string[], outer: string[]): string[] =>
    inner.filter((name) => outer.some((domain) => isWithin(name, domain)));
  return unique([...within(a, b), ...within(b, a)]);
}

function domainsApart({ domains: a }: Scope, { domains: b }: Scope): boolean {
  return Boolean(a && b && !a.some((one) => b.some((other) => isWithin(one, other) || isWithin(other, one))));
}

/** What two scopes share apart from their URL tests, or undefined when no request can be in both. */
function sharedConditions(a: Scope, b: Scope): Scope | undefined {
  if (domainsApart(a, b) || (a.tabId ?? b.tabId) !== (b.tabId ?? a.tabId)) return undefined;
  const scope: Scope = {
    domains: commonDomains(a.domains, b.domains),
    excludedDomains: unique([...a.excludedDomains, ...b.excludedDomains]),
    topDomains: commonDomains(a.topDomains, b.topDomains),
    types: a.types.filter((type) => b.types.includes(type)),
    methods: a.methods?.filter((method) => b.methods?.includes(method) ?? true) ?? b.methods,
    tabId: a.tabId ?? b.tabId,
    extra: a.extra ?? b.extra,
  };
  const [left, right] = [a.url?.globs, b.url?.globs];
  const urlsApart = left && right && !left.some((one) => right.some((other) => globsOverlap(one, other)));
  return isEmpty(scope) || urlsApart ? undefined : scope;
}

export function mayOverlap(first: Scope[], second: Scope[]): boolean {
  return first.some((a) => second.some((b) => sharedConditions(a, b)));
}

function covers(wide: UrlTest, narrow: UrlTest): boolean {
  if (wide.filter.regexFilter && wide.filter.regexFilter === narrow.filter.regexFilter) return true;
  return Boolean(narrow.globs?.every((glob) => wide.globs?.some((other) => globCovers(other, glob))));
}

function intersectUrls(a: UrlTest, b: UrlTest, domains: string[] | undefined, budget: Budget): (UrlTest | undefined)[] {
  const [plain, other] = a.globs ? [a, b] : [b, a];
  if (!plain.globs) throw new Refusal('noExclusion');
  return plain.globs.flatMap((glob) => {
    const narrowed = (tree: Tree): UrlTest[] => restrict(tree, glob, budget).map((each) => regexTest(each, undefined));
    return (
      other.globs?.flatMap(
        (second) =>
          intersectGlobs(glob, second)?.map((both) => globTest(both, domains)) ?? narrowed(globToTree(second)),
      ) ?? narrowed(other.tree)
    );
  });
}

function intersectPair(a: Scope, b: Scope, budget: Budget): Scope[] {
  const scope = sharedConditions(a, b);
  if (!scope) return [];
  if (!a.url || !b.url || covers(b.url, a.url)) return [{ ...scope, url: a.url ?? b.url }];
  if (!a.url.captures && covers(a.url, b.url)) return [{ ...scope, url: b.url }];
  if (a.url.captures) throw new Refusal('noExclusion');
  return intersectUrls(a.url, b.url, scope.domains, budget).map((url) => ({ ...scope, url }));
}

/** The requests that are in both. Refuses when browser rules cannot name them exactly. */
export function intersect(first: Scope[], second: Scope[], budget: Budget): Scope[] {
  return first.flatMap((a) => second.flatMap((b) => intersectPair(a, b, budget)));
}

/** One scope, without a URL test, that holds all of these. They must belong to one tab, or to none. */
export function enclosingScope(scopes: Scope[]): Scope {
  const union = (key: 'domains' | 'topDomains' | 'methods'): string[] | undefined =>
    scopes.every((scope) => scope[key]) ? unique(scopes.flatMap((scope) => scope[key] ?? [])) : undefined;
  return {
    domains: union('domains'),
    excludedDomains: [],
    topDomains: union('topDomains'),
    types: unique(scopes.flatMap(({ types }) => types)),
    methods: union('methods'),
    tabId: scopes[0]?.tabId,
  };
}

function overlapAmong(scopes: Scope[]): boolean {
  return scopes.some((scope, index) => mayOverlap([scope], scopes.slice(index + 1)));
}

function mergeUrlTests(scopes: Scope[]): Scope[] {
  const [first] = scopes;
  if (!first || !overlapAmong(scopes)) return scopes;
  const alike = scopes.every(({ domains }) => String(domains) === String(first.domains));
  const items = scopes.flatMap((scope) => (alike ? scope.url?.tree : scope.standalone) ?? []);
  if (items.length < scopes.length) throw new Refusal('noAppendOnce');
  const globs =
    alike && scopes.every(({ url }) => url?.globs) ? scopes.flatMap(({ url }) => url?.globs ?? []) : undefined;
  return [{ ...first, domains: enclosingScope(scopes).domains, url: regexTest({ kind: 'choice', items }, globs) }];
}

/**
 * The same requests, in scopes that together match each just once. Chromium appends for every browser rule that
 * matches, and finds a rule with a `urlFilter` as often as the URL holds the piece of text that it is indexed by.
 * https://github.com/chromium/chromium/blob/0449144a23f2/components/url_pattern_index/url_pattern_index.cc
 */
export function matchingOnce(scopes: Scope[]): Scope[] {
  return separate(scopes).map(({ url, ...scope }) => ({
    ...scope,
    url: url && regexTest(url.tree, url.globs),
    unindexed: true,
  }));
}

function separate(scopes: Scope[]): Scope[] {
  if (!overlapAmong(scopes)) return scopes;
  return [...groupBy(scopes, ({ types }) => types.join()).values()].flatMap((group) => {
    const bare = group.filter(({ url }) => !url);
    const [first] = bare;
    if (!first) return mergeUrlTests(group);
    const { domains } = enclosingScope(bare);
    if (!domains) return [{ ...first, domains }];
    const others = group
      .filter(({ url }) => url)
      .map((scope) => ({ ...scope, excludedDomains: unique([...scope.excludedDomains, ...domains]) }));
    return [{ ...first, domains }, ...mergeUrlTests(others.filter((scope) => !isEmpty(scope)))];
  });
}

/** Scopes as regions: a region's rules must not depend on conditions that only one action has. */
export function regionsOf(scopes: Scope[]): Scope[] {
  return unique(scopes).map(({ extra: _extra, url, ...scope }) => ({
    ...scope,
    url: url && { ...url, captures: false },
  }));
}
