import { MAX_PATTERN_LENGTH } from '../../rules/model/limits.ts';
import type { UrlPattern } from '../../rules/model/schema.ts';
import { splitUrlFilter, urlFilterRegexes } from '../../rules/regex/url-filter.ts';
import { atLeastOne } from './conditions.ts';
import { fitsChromium } from './regex-source.ts';
import { ANY_SUBDOMAIN } from './url-patterns.ts';

/** A host pattern would read any other name that ends in a number as a short way to write an IP address. */
const WHOLE_HOST = /^\|\|((?:[\w-]+\.)*[a-z][\w-]*|\d+(?:\.\d+){3})\^\*?$/i;

/** The patterns for declarativeNetRequest's `urlFilter`. */
export function convertUrlFilter(filter: string): UrlPattern[] {
  const host = WHOLE_HOST.exec(filter)?.[1];
  if (host) return [{ host }];
  const [anchor, body] = splitUrlFilter(filter);
  if (anchor !== '||' && !body.includes('^')) return [{ wildcard: body }];
  const regexes = atLeastOne(urlFilterRegexes(filter, ANY_SUBDOMAIN));
  // For one regex that says just what the filter did, Chromium is given a filter again, which has no limit on length.
  const whole = urlFilterRegexes(filter).join('|');
  const needsFilter = whole.length <= MAX_PATTERN_LENGTH && !regexes.every((regex) => fitsChromium(regex));
  return (needsFilter ? [whole] : regexes).map((regex) => ({ regex }));
}
