import { unique } from '../../shared/collections.ts';
import { Refusal } from '../../shared/refusal.ts';
import { PATTERN_KINDS, type UrlPattern } from '../model/schema.ts';
import { type Glob, toGlobs } from '../regex/glob.ts';
import { parseRegex } from '../regex/parse.ts';
import { type Step, toProgram } from '../regex/program.ts';
import { search } from '../regex/run.ts';
import { END, literalText, requiredText, START, sequence, star, type Tree } from '../regex/tree.ts';
import { domainOfGlob, type Host, hostMatches, parseHost, parseWebUrl } from './hosts.ts';

export interface HostPattern {
  host: Host;
  domains: string[];
}

export interface TextPattern {
  tree: Tree;
  groups: number;
  globs: Glob[] | undefined;
  /** Every matching URL lies within one of these; undefined when any host can match. */
  domains: string[] | undefined;
  required: string;
  program?: Step;
}

export type Pattern = HostPattern | TextPattern;

const NO_GROUPS: string[] = [];

/** Browsers spell international hosts in punycode, unlike the rest of a URL, which they percent-encode. */
export function withAsciiHost(pattern: string): string {
  return pattern.replace(/(?<=^[\w*]*:\/\/)[^/:]+/, (host) =>
    host.replace(/[^.*]*[^ -~][^.*]*/g, (label) => parseWebUrl(`http://${label}`)?.hostname ?? label),
  );
}

function parseWildcard(pattern: string): { tree: Tree; groups: number } {
  const pieces = withAsciiHost(pattern).split('*').map(literalText);
  const items = pieces.flatMap((piece, index): Tree[] =>
    index === 0 ? [piece] : [{ kind: 'group', item: star(), index }, piece],
  );
  return { tree: sequence([START, ...items, END]), groups: pieces.length - 1 };
}

export function parsePattern(pattern: UrlPattern): Pattern {
  const [kind, second] = PATTERN_KINDS.filter((name) => pattern[name] !== undefined);
  if (!kind || second) throw new Refusal('badPatternKeys');
  const source = pattern[kind] ?? '';
  if (!source.trim()) throw new Refusal('badPatternEmpty');
  if (kind === 'host') {
    const host = parseHost(source);
    return { host, domains: [host.name] };
  }
  const { tree, groups } =
    kind === 'regex'
      ? parseRegex(source)
      : kind === 'wildcard'
        ? parseWildcard(source)
        : { tree: literalText(withAsciiHost(source)), groups: 0 };
  const globs = toGlobs(tree);
  const domains = globs?.map(domainOfGlob);
  const bounded = domains?.length && !domains.includes(undefined);
  return {
    tree,
    groups,
    globs,
    domains: bounded ? unique(domains as string[]) : undefined,
    required: requiredText(tree),
  };
}

/** The pattern's groups when it matches, else undefined. `lowerHref` is the URL in lower case. */
export function matchPattern(pattern: Pattern, url: URL, lowerHref: string): string[] | undefined {
  if ('host' in pattern) return hostMatches(pattern.host, url) ? NO_GROUPS : undefined;
  if (!lowerHref.includes(pattern.required)) return undefined;
  pattern.program ??= toProgram(pattern.tree);
  return search(pattern.program, url.href);
}

/** The domains that a list of patterns is confined to, or undefined when it can match any host. */
export function domainsOf(patterns: Pattern[]): string[] | undefined {
  if (patterns.length === 0 || patterns.some(({ domains }) => !domains)) return undefined;
  return unique(patterns.flatMap(({ domains }) => domains ?? []));
}
