import type { Text } from '../../shared/text.ts';
import type { Host } from '../match/hosts.ts';
import type { Pattern } from '../match/patterns.ts';
import type { ResourceType } from './resource-types.ts';
import type { Operation } from './schema.ts';

/** A checked header edit. `key` is the name in lower case; `part` names one cookie or one CSP directive. */
export interface Edit {
  op: Operation;
  name: string;
  key: string;
  value: string;
  part?: string;
  template?: boolean;
  /** The values that a template's variables have, by name. */
  variables?: Record<string, string>;
}

/** `url` replaces the whole URL, and may hold groups; `origin` keeps the path and the query. */
export type Redirect = { kind: 'url'; url: string } | { kind: 'origin'; origin: URL };

/** What a rule does in place of editing headers. */
export type Route = { kind: 'block' } | Redirect;

/** A `match` that has been checked and parsed. An empty list passes every request. */
export interface Conditions {
  urls: Pattern[];
  excludeUrls: Pattern[];
  pageHosts: Host[];
  methods: string[];
  types: ResourceType[];
}

/** A rule that has been checked and parsed. */
export interface PreparedRule extends Conditions {
  /** Its profile's conditions. match/scope.ts has worked them into the rule's own, as far as lists can be joined. */
  scope?: Conditions;
  /** An edit holds the value of a secret variable, so the rule must never be written to disk. */
  holdsSecret?: boolean;
  request: Edit[];
  response: Edit[];
  route?: Route;
  expiresAt?: number;
}

/** A prepared rule in its place. Where rules compete, the one with the higher `order` is the later one. */
export interface PlacedRule extends PreparedRule {
  id: string;
  label: string;
  order: number;
  tabId?: number;
}

export interface RequestFacts {
  url: URL;
  method: string;
  type: ResourceType;
  page: URL | undefined;
  tabId: number | undefined;
}

export type RuleState = 'active' | 'off' | 'invalid' | 'unsupported';

export interface Verdict {
  state: RuleState;
  messages: Text[];
}
