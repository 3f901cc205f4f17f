import type { ResourceType } from '../rules/model/resource-types.ts';
import type { Side } from '../rules/model/schema.ts';
import type { HeaderChange } from '../shared/header-diff.ts';
import type { Header } from '../shared/http.ts';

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

export interface LogEntry extends RequestSummary, Record<Side, HeaderStages> {
  /** The rules and switches that changed the request or its response. */
  rules: RuleLink[];
  notes: string[];
}

export interface LogRow extends RequestSummary {
  /** The request began a new top page. */
  startsPage: boolean;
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
}
