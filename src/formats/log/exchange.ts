import type { Header } from '../../shared/http.ts';

/** What a request carried. Browsers hand a form over as its fields, and anything else as bytes, one a character. */
export type RequestBody =
  | { kind: 'bytes'; bytes: string }
  | { kind: 'form'; fields: [name: string, value: string][] }
  | { kind: 'missing'; reason: 'tooLarge' | 'file' | 'unreadable' | 'hidden' };

/** A request and its response, with the headers as they were after all edits. */
export interface Exchange {
  url: string;
  method: string;
  type: string;
  status: number | null;
  statusLine?: string;
  time: number;
  duration?: number;
  redirectUrl?: string;
  error?: string;
  request: Header[];
  response: Header[];
  body?: RequestBody;
  fromCache?: boolean;
  /** The lower-case names of the headers that were taken out as credentials. */
  withheld?: Record<'request' | 'response', string[]>;
}
