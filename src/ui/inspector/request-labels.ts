import type { ProblemCode, RequestSummary } from '../../protocol/log.ts';
import { t } from '../../protocol/translate.ts';
import { masked } from '../shared/masking.tsx';

const SHORT_TYPES: Record<string, string> = {
  main_frame: 'page',
  sub_frame: 'frame',
  xmlhttprequest: 'fetch',
  stylesheet: 'style',
};

export function typeName(type: string): string {
  return SHORT_TYPES[type] ?? type;
}

const REASONS = {
  cors: 'reason_cors',
  preflight: 'reason_preflight',
  'credential-missed': 'reason_credential_missed',
  frame: 'reason_frame',
  cookie: 'reason_cookie',
  worker: 'reason_worker',
  'local-network': 'reason_local_network',
  'page-policy': 'reason_page_policy',
} as const satisfies Record<ProblemCode, string>;

/** The status as the page met it. A 200 that the browser kept from the page is no success. */
export function outcomeOf({ status, error }: RequestSummary, problem?: ProblemCode): string {
  if (status !== null && status >= 400) return String(status);
  const reachedPage = !error && (!problem || problem === 'cookie' || problem === 'worker');
  return reachedPage ? String(status ?? '…') : '✕';
}

/** What became of a request, where its status does not tell. */
export function statusNoteOf({ error, redirectUrl, fromCache }: RequestSummary, problem?: ProblemCode): string {
  if (problem) return t(REASONS[problem]);
  if (error) return error.replace(/^net::/, '');
  return redirectUrl ? `→ ${masked(redirectUrl)}` : fromCache ? t('fromCache') : '';
}
