import type { Rule, UrlPattern } from '../../rules/model/schema.ts';
import { parseRegex } from '../../rules/regex/parse.ts';
import { itemsOf, START } from '../../rules/regex/tree.ts';
import { Refusal } from '../../shared/refusal.ts';
import { lookaheadFor } from './url-patterns.ts';

/** A target in which no dollar sign stands for a group. */
export function literalTarget(url: string): string {
  return url.replace(/\$(?=[$1-9])/g, '$$$$');
}

/**
 * A redirect that replaces the first match of `find` and keeps the rest, as JavaScript's `replace` does. Ours replace
 * the whole URL, so the text on either side becomes a group. The URL must also pass each list of `conditions`.
 */
export function replaceInUrl(
  find: string,
  replacement: string,
  conditions: UrlPattern[][],
): { urls: UrlPattern[]; redirect: Rule['redirect'] } {
  const { tree, groups } = parseRegex(find);
  const guard = conditions
    .filter((list) => list.length > 0)
    .map(lookaheadFor)
    .join('');
  const anchored = itemsOf(tree)[0] === START && !guard;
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
  const body = usesWhole ? `(${find})` : tree.kind === 'choice' ? `(?:${find})` : find;
  return {
    urls: [{ regex: `${anchored ? '' : `^${guard}(.*?)`}${body}(.*)$` }],
    redirect: { url: `${anchored ? '' : `$${before}`}${middle}$${after}` },
  };
}
