import { parseWebUrl } from '../rules/match/hosts.ts';
import type { RequestDetails } from './web-request.ts';

/** The tab id that browsers give the requests of service and shared workers, and their own. */
export const NO_TAB = -1;

/** Whose workers a tab covers. */
export interface WorkerSite {
  origin: string;
  /** Firefox's cookie store. Each container has workers of its own, and so have the private windows. */
  container?: string;
}

export function isFromWorkerOf({ origin, container }: WorkerSite, details: RequestDetails): boolean {
  const { tabId, cookieStoreId, initiator, originUrl } = details;
  if (tabId !== NO_TAB || cookieStoreId !== container) return false;
  return (initiator ?? parseWebUrl(originUrl?.replace(/^blob:/, ''))?.origin) === origin;
}
