import { isResourceType } from '../../rules/model/resource-types.ts';
import type { Match, Rule } from '../../rules/model/schema.ts';
import { unique } from '../../shared/collections.ts';
import { Refusal, unlessRefused } from '../../shared/refusal.ts';
import { type NoteChange, noteNothing } from './report.ts';

/** A list that has been narrowed to nothing matches no request, whereas an empty one of ours matches them all. */
export function atLeastOne<Item>(items: Item[]): Item[] {
  if (items.length === 0) throw new Refusal('skipNeverMatches');
  return items;
}

/** A list less its exclusions, where an empty list stands for `all`. */
export function without(listed: string[], excluded: string[], all: readonly string[]): string[] {
  if (excluded.length === 0) return listed;
  return atLeastOne((listed.length > 0 ? listed : all).filter((item) => !excluded.includes(item)));
}

/** Firefox's finer types are left out: folding them into their wider kind would widen the rule. */
export function convertTypes(names: string[], remark: NoteChange): string[] {
  if (names.length === 0) return [];
  const known = names.map((name) => name.toLowerCase()).map((name) => (name === 'beacon' ? 'ping' : name));
  const dropped = known.filter((name) => !isResourceType(name));
  if (dropped.length === known.length) throw new Refusal('skipFilter', dropped.join(', '));
  if (dropped.length > 0) remark('changeDropped', dropped.join(', '));
  return unique(known.filter(isResourceType));
}

export function convertMethods(names: string[]): string[] {
  return unique(names.map((name) => name.toUpperCase()));
}

/** Our patterns ignore case, where other extensions' do not. */
export function noteCase({ urls = [], excludeUrls = [] }: Match, remark: NoteChange): void {
  const sources = [...urls, ...excludeUrls].flatMap(({ host: _host, ...rest }) => Object.values(rest));
  if (sources.some((source) => /(?<![\\%])[A-Z]/.test(source))) remark('changeCase');
}

/** The `match` key of a rule, without its empty lists. */
export function matchOf(match: Match, remark: NoteChange): Pick<Rule, 'match'> {
  noteCase(match, remark);
  const lists = Object.entries(match).filter(([, list]) => list?.length);
  return lists.length > 0 ? { match: Object.fromEntries(lists) } : {};
}

/**
 * The `match` key of a profile. Each of its rules reads the same filters again, and answers for them in the report: so
 * where they are refused, the profile has no rule that could reach too far.
 */
export function scopeOf(read: (remark: NoteChange) => Match): Pick<Rule, 'match'> {
  return unlessRefused(() => matchOf(read(noteNothing), noteNothing)) ?? {};
}

export function enabledIf(on: boolean): Pick<Rule, 'enabled'> {
  return on ? {} : { enabled: false };
}
