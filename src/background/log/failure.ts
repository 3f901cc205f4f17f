import type { Entry } from './entry.ts';
import { forbiddingDirective } from './page-policy.ts';

/** What stopped a request, where neither a rule nor the server did. */
export type Failure =
  | { cause: 'local-network' }
  | { cause: 'page-policy'; directive: string }
  /** The page dropped the request at a redirect, and no policy that the log has seen explains it. */
  | { cause: 'redirect-dropped' };

/** Neither browser has an error of its own for a redirect that the page's policy refuses. */
const DROPPED = /ERR_ABORTED|NS_ERROR_UNEXPECTED|NS_ERROR_NET_ON_/;

export function failureOf({
  error,
  routedBy,
  redirected,
  request,
  url,
  type,
  page,
  pagePolicy,
}: Entry): Failure | undefined {
  if (!error || routedBy) return undefined;
  if (/LOCAL_NETWORK_ACCESS/.test(error)) return { cause: 'local-network' };
  if (!redirected || request.before.length > 0) return undefined;
  const directive = page && pagePolicy && forbiddingDirective(pagePolicy, type, new URL(url), new URL(page));
  if (directive) return { cause: 'page-policy', directive };
  return DROPPED.test(error) && type !== 'main_frame' ? { cause: 'redirect-dropped' } : undefined;
}
