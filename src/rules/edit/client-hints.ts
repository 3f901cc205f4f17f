import { headerKey } from '../../shared/http.ts';
import type { HeaderEdit } from '../model/schema.ts';

// A client may describe itself in Sec-CH-UA headers as well as in User-Agent, and servers may read either. The edits of
// these hints go wherever the User-Agent edit beside them goes, so that the two never disagree.

export function isUserAgent({ name = '' }: HeaderEdit): boolean {
  return headerKey(name) === 'user-agent';
}

export function isClientHint({ name = '' }: HeaderEdit): boolean {
  return /^sec-ch-ua(?:-|$)/.test(headerKey(name));
}

/** The edits of client hints that accompany a User-Agent edit. */
export function hintsIn(edits: HeaderEdit[] = []): HeaderEdit[] {
  return edits.some(isUserAgent) ? edits.filter(isClientHint) : [];
}

export function withoutHints(edits: HeaderEdit[] = []): HeaderEdit[] {
  const hints = hintsIn(edits);
  return edits.filter((edit) => !hints.includes(edit));
}
