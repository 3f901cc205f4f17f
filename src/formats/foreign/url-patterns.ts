import { withAsciiHost } from '../../rules/match/patterns.ts';
import type { UrlPattern } from '../../rules/model/schema.ts';
import { parseRegex, withoutGroups } from '../../rules/regex/parse.ts';
import { escapeRegex, wildcardSource } from '../../rules/regex/tree.ts';
import { ANY_PORT, ANY_SCHEME } from '../../rules/regex/url-filter.ts';
import { unlessRefused } from '../../shared/refusal.ts';
import { atLeastOne } from './conditions.ts';
import { plainPatterns } from './lookarounds/rewrite.ts';
import type { NoteChange } from './report.ts';

export const ANY_SUBDOMAIN = String.raw`(?:[^/]*\.)?`;

const MAX_PAIRS = 400;

export function wholeUrl(url: string): UrlPattern {
  return url.includes('*') ? { regex: `^${escapeRegex(url)}$` } : { wildcard: url };
}

/** That host name alone, on any port. A `host` pattern would take in its subdomains too. */
export function exactHost(name: string): UrlPattern {
  return { regex: `${ANY_SCHEME}${escapeRegex(name)}${ANY_PORT}/` };
}

function toRegexSource({ host, contains = '', wildcard, regex }: UrlPattern): string {
  if (host !== undefined) return `${ANY_SCHEME}${ANY_SUBDOMAIN}${escapeRegex(host)}${ANY_PORT}/`;
  if (wildcard !== undefined) return `^${wildcardSource(withAsciiHost(wildcard))}$`;
  return regex ?? escapeRegex(withAsciiHost(contains));
}

/** The one URL that a pattern matches, if it matches no other. */
export function addressOf(pattern: UrlPattern): string | undefined {
  return /^\^((?:\\\W|[^\\$()*+.?[^{|])+)\$$/.exec(toRegexSource(pattern))?.[1]?.replace(/\\(.)/g, '$1');
}

/** A regex that finds the same URLs as the pattern, in the form that is the smallest to join with another. */
function joinable(pattern: UrlPattern): string {
  const source = toRegexSource(pattern);
  // A broken regex is refused by itself, before another one's brackets can complete it.
  parseRegex(source);
  return (
    withoutGroups(source)
      .replace(/^\.\*\??|(?<!\\)\.\*$/g, '')
      .replace(/^\\b(?=\w(?![*?{]))/, '(?:^|\\W)')
      // One turn of `(.+\.)*` can take all that several do.
      .replace(/(?<=\(\?:(?:\.|\[\^\/])[*+]\\\.\))\*/g, '?')
  );
}

/** A regex without groups that holds at the start of a URL when one of the patterns matches anywhere in it. */
export function lookaheadFor(patterns: UrlPattern[]): string {
  return `(?=.*(?:${patterns.map(joinable).join('|')}))`;
}

/** One list of patterns for the URLs that pass both lists. An empty list passes every URL. */
function bothOf(first: UrlPattern[], second: UrlPattern[], remark: NoteChange): UrlPattern[] {
  if (first.length === 0 || second.length === 0) return [...first, ...second];
  const both = (...lists: UrlPattern[][]): string => `^${lists.map(lookaheadFor).join('')}`;
  const shared =
    first.length * second.length <= MAX_PAIRS &&
    unlessRefused(() => first.flatMap((one) => second.flatMap((other) => plainPatterns(both([one], [other])))));
  if (shared) return atLeastOne(shared);
  remark('noLargeRegex');
  return [{ regex: both(first, second) }];
}

/** The same for any number of lists. */
export function allOf(lists: UrlPattern[][], remark: NoteChange): UrlPattern[] {
  return lists.reduce((first, second) => bothOf(first, second, remark), []);
}

/** A browser match pattern, such as `https://*.example.com/*`, or undefined when it is not one for the web. */
export function convertMatchPattern(pattern: string): UrlPattern | undefined {
  const found = /^(\*|https?|wss?):\/\/(?:\*|(\*\.)?([^/*:]+|\[[^/]+]))(?::(\d+|\*))?(\/.*)$/i.exec(pattern);
  if (!found) return undefined;
  const [, scheme = '', subdomains, host, written, path = ''] = found;
  const port = written === '*' ? undefined : written;
  if (scheme === '*' && subdomains && path === '/*' && !port) return { host };
  const start = scheme === '*' ? ANY_SCHEME : `^${scheme}://`;
  const name = host ? `${subdomains ? ANY_SUBDOMAIN : ''}${escapeRegex(host)}` : '[^/]*';
  const isDefault = host && /^(?:(?:http|ws):80|(?:https|wss):443)$/i.test(`${scheme}:${port}`);
  const portPart = isDefault ? '' : port ? `:${port}` : host ? ANY_PORT : '';
  const rest = `${wildcardSource(path)}$`.replace(/\.\*\$$/, '');
  return { regex: start + name + portPart + rest };
}
