import type { Header } from '../../shared/http.ts';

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
}
