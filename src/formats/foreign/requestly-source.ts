import { parseWebUrl } from '../../rules/match/hosts.ts';
import type { Match, UrlPattern } from '../../rules/model/schema.ts';
import { escapeRegex, wildcardSource } from '../../rules/regex/tree.ts';
import { ANY_SCHEME } from '../../rules/regex/url-filter.ts';
import { type Fields, isFields } from '../../shared/collections.ts';
import { Refusal } from '../../shared/refusal.ts';
import { atLeastOne, convertMethods, convertTypes } from './conditions.ts';
import { fieldsOf, recordsAt, stringAt, stringsAt } from './fields.ts';
import type { NoteChange } from './report.ts';
import { wholeUrl } from './url-patterns.ts';

const FILTER_KEYS = ['requestMethod', 'resourceType', 'pageDomains', 'pageUrl'];

function textPattern(operator: string, value: string): UrlPattern {
  if (operator === 'Equals') return wholeUrl(value);
  if (operator === 'Contains') return { contains: value };
  if (operator === 'Wildcard_Matches') {
    // Requestly escapes only three characters, so the others keep their meaning in a regex.
    if (!/[\\^$+()[\]{}|]/.test(value)) return { wildcard: value };
    return { regex: `^${value.replace(/[.?-]/g, '\\$&').replaceAll('*', '(.*)')}$` };
  }
  const regex = operator === 'Matches' && /^\/(.+)\/[a-z]*$/s.exec(value)?.[1];
  if (!regex) throw new Refusal('skipFilter', `${operator} ${value}`);
  return { regex };
}

/** What `^` and `$` mean in a regex for the host. */
const HOST_ANCHORS: Record<string, string> = { '^': '(?<=/)', $: '(?=/)' };

/** Confines a test to the host and port of the URL. */
function hostPatterns(operator: string, value: string): UrlPattern[] {
  const within = (source: string): UrlPattern => ({ regex: `${ANY_SCHEME}${source}/` });
  if (value.includes('/') && operator !== 'Matches') throw new Refusal('skipNeverMatches');
  const pattern = textPattern(operator, value);
  if (pattern.wildcard) return [within(wildcardSource(value, '([^/]*)'))];
  if (!pattern.regex) return [within(`[^/]*${escapeRegex(value)}[^/]*`)];
  // A lookaround of its own would see past the host.
  if (/\(\?<?[=!]/.test(pattern.regex)) throw new Refusal('skipFilter', value);
  const anchored = pattern.regex.replace(/\\.|\[(?:\\.|[^\]\\])*]|[$^]/g, (sign) => HOST_ANCHORS[sign] ?? sign);
  // The lookbehind holds only where the match has not left the host.
  return [{ regex: `${ANY_SCHEME}[^/]*?(?:${anchored})(?<=${ANY_SCHEME}[^/]*)` }];
}

function urlPatterns(source: Fields, remark: NoteChange): UrlPattern[] {
  const values = source.values === undefined ? [stringAt(source, 'value')] : atLeastOne(stringsAt(source, 'values'));
  if (values.includes('')) return [];
  const operator = stringAt(source, 'operator');
  const key = stringAt(source, 'key').toLowerCase() || 'url';
  return values.flatMap((value) => {
    if (key === 'url') return textPattern(operator, value);
    if (key === 'host') return hostPatterns(operator, value);
    if (key !== 'path' || !['Equals', 'Contains'].includes(operator))
      throw new Refusal('skipFilter', `${key} ${operator}`);
    remark('changePath');
    return { contains: value };
  });
}

function isFilled(value: unknown): boolean {
  return typeof value === 'object' && value !== null ? Object.values(value).some(isFilled) : Boolean(value);
}

function pageHostsOf(filters: Fields): string[] {
  const domains = stringsAt(filters, 'pageDomains');
  const pageUrl = isFields(filters.pageUrl) ? stringAt(filters.pageUrl, 'value') : stringAt(filters, 'pageUrl');
  if (!pageUrl || domains.length > 0) return domains;
  const host = (parseWebUrl(pageUrl) ?? parseWebUrl(`http://${pageUrl}`))?.hostname;
  if (!host || pageUrl.startsWith('/')) throw new Refusal('skipFilter', `pageUrl ${pageUrl}`);
  return [host];
}

export function convertSource(written: unknown, remark: NoteChange): Match {
  if (!written) throw new Refusal('skipField', 'source');
  const source = fieldsOf(written, 'source');
  const [filters = {}, second] = recordsAt(source, 'filters').filter(isFilled);
  const unknown = Object.keys(filters).find((key) => !FILTER_KEYS.includes(key) && isFilled(filters[key]));
  if (unknown || second) throw new Refusal('skipFilter', unknown ?? 'filters');
  const pageHosts = pageHostsOf(filters);
  if (pageHosts.length > 0) remark('changePageHosts');
  if (source.requestType === 'mainFrame') remark('changeDropped', 'requestType');
  return {
    urls: urlPatterns(source, remark),
    pageHosts,
    methods: convertMethods(stringsAt(filters, 'requestMethod')),
    types: convertTypes(stringsAt(filters, 'resourceType'), remark),
  };
}
