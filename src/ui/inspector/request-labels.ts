import type { RequestSummary } from '../../protocol/log.ts';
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

/** What became of a request, where its status does not tell. */
export function statusNoteOf({ error, redirectUrl, fromCache }: RequestSummary): string {
  if (error) return error.replace(/^net::/, '');
  return redirectUrl ? `→ ${masked(redirectUrl)}` : fromCache ? t('fromCache') : '';
}
