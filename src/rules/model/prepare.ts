import { unique } from '../../shared/collections.ts';
import { HTTP_TOKEN } from '../../shared/http.ts';
import { attempt, Refusal } from '../../shared/refusal.ts';
import { clip, type Text } from '../../shared/text.ts';
import { readTime } from '../../shared/time.ts';
import { prepareEdit } from '../edit/prepare-edit.ts';
import { parseHost } from '../match/hosts.ts';
import { parsePattern } from '../match/patterns.ts';
import { prepareRoute } from '../route/routes.ts';
import type { Edit, PreparedRule } from './prepared.ts';
import { isResourceType, RESOURCE_TYPES, type ResourceType } from './resource-types.ts';
import type { Rule, Side } from './schema.ts';

/** A fault in a rule. `field` says where, as in `urls.0`, `request.2` or `redirect`. */
export interface Problem {
  field: string;
  text: Text;
}

export interface Preparation {
  /** Holds only the sound parts when there are problems, and must not be applied then. */
  rule: PreparedRule;
  problems: Problem[];
}

function parseMethod(method: string): string {
  if (!HTTP_TOKEN.test(method.trim())) throw new Refusal('badMethod', clip(method));
  return method.trim().toUpperCase();
}

function parseType(type: string): ResourceType {
  if (!isResourceType(type)) throw new Refusal('badType', clip(type), RESOURCE_TYPES.join(', '));
  return type;
}

function parseExpiry(written: string): number {
  const time = readTime(written);
  if (time === undefined) throw new Refusal('badExpiry', clip(written));
  return time;
}

export function prepareRule(source: Rule): Preparation {
  const problems: Problem[] = [];

  function checked<T>(field: string, parse: () => T): T | undefined {
    const result = attempt(parse);
    if (!(result instanceof Refusal)) return result;
    problems.push({ field, text: result.text });
    return undefined;
  }

  function list<In, Out>(field: string, items: In[] | undefined, parse: (item: In) => Out | undefined): Out[] {
    return (items ?? []).flatMap((item, index) => checked(`${field}.${index}`, () => parse(item)) ?? []);
  }

  const edits = (side: Side): Edit[] =>
    list(side, source[side], (edit) => (edit.enabled === false ? undefined : prepareEdit(edit, side)));
  const { match = {}, expiresAt } = source;
  const rule: PreparedRule = {
    urls: list('urls', match.urls, parsePattern),
    excludeUrls: list('excludeUrls', match.excludeUrls, parsePattern),
    pageHosts: list('pageHosts', match.pageHosts, parseHost),
    methods: unique(list('methods', match.methods, parseMethod)),
    types: unique(list('types', match.types, parseType)),
    request: edits('request'),
    response: edits('response'),
    expiresAt: expiresAt === undefined ? undefined : checked('expiresAt', () => parseExpiry(expiresAt)),
  };
  rule.route = checked('redirect', () => prepareRoute(source, rule));
  return { rule, problems };
}
