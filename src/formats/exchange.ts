import type { Header } from '../rules/model.ts';
import { redactHeaders, redactUrl } from './redact.ts';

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

export function redactExchange(exchange: Exchange): Exchange {
  return {
    ...exchange,
    url: redactUrl(exchange.url),
    redirectUrl: exchange.redirectUrl && redactUrl(exchange.redirectUrl),
    request: redactHeaders(exchange.request),
    response: redactHeaders(exchange.response),
  };
}
