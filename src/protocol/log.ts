import type { ResourceType } from '../rules/model/resource-types.ts';
import type { Side } from '../rules/model/schema.ts';
import type { HeaderChange } from '../shared/header-diff.ts';
import type { Header } from '../shared/http.ts';
import type { Request } from './requests.ts';

export interface RuleLink {
  /** A rule's id, or the name of a tab's switch. */
  id: string;
  name: string;
}

export interface RequestSummary {
  id: number;
  url: string;
  method: string;
  type: ResourceType;
  status: number | null;
  /** When the request began, in milliseconds since 1970. */
  time: number;
  /** Milliseconds; missing while the request is under way. */
  duration?: number;
  fromCache?: boolean;
  redirectUrl?: string;
  error?: string;
  edited: boolean;
}

/** Headers as the browser reported them. A list is empty when the request did not get that far. */
export interface HeaderStages {
  before: Header[];
  after: Header[];
}

export type ProblemCode =
  'cors' | 'preflight' | 'credential-missed' | 'frame' | 'cookie' | 'worker' | 'local-network' | 'page-policy';

/** Why a request did not do what the page wanted. */
export interface Problem {
  code: ProblemCode;
  /** One sentence. */
  message: string;
  /** `send` is a public message. Sent as it is, it applies the fix, in this tab only. */
  fix?: { label: string; send: { type: 'setTab' } & Request<'setTab'> };
}

export interface LogEntry extends RequestSummary, Record<Side, HeaderStages> {
  /** The rules and switches that changed the request or its response. */
  rules: RuleLink[];
  notes: string[];
  problems: Problem[];
}

export interface LogRow extends RequestSummary {
  /** The request began a new top page. */
  startsPage: boolean;
  /** It ended in an error or an error status, or it has a problem other than `worker`. */
  failed: boolean;
  /** The first of its problems. */
  problem?: Pick<Problem, 'code' | 'message'>;
  /** For a preflight, the id of the call that it was sent for; and the other way round. */
  callId?: number;
  preflightId?: number;
  /** The header in which a search found its text. */
  found?: string;
}

export interface HeaderRow extends HeaderChange {
  rules: RuleLink[];
  /** The rule that now decides this header for such a request, and that a further edit should update. */
  decidedBy?: string;
}

export interface EntryView extends RequestSummary, Record<Side, HeaderRow[]> {
  /** What else there is to say about the request, such as why a matching rule changed nothing. */
  notes: { rule?: RuleLink; text: string }[];
  problems: Problem[];
  preflight?: RequestSummary;
  /** The call that this preflight was sent for. */
  call?: RequestSummary;
  /** Rules that would not apply to this request now, and why: the nearest misses first, and not all of a long list. */
  missed: { rule: RuleLink; reason: string }[];
  missedCount: number;
}
