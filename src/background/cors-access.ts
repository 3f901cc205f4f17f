import browser from 'webextension-polyfill';
import type { CorsAccess } from '../engines/engine.ts';
import { unique } from '../rules/collections.ts';
import { isWithin, parseWebUrl } from '../rules/hosts.ts';
import type { MessageKey } from '../rules/text.ts';

/** The access with the origins of these addresses noted, where they share its host. The same object if none is new. */
export function withNeighbours(access: CorsAccess, addresses: string[]): CorsAccess {
  const { hostname } = new URL(access.origin);
  const found = addresses
    .flatMap((address) => parseWebUrl(address) ?? [])
    .filter((url) => url.origin !== access.origin && isWithin(url.hostname, hostname));
  const neighbours = unique([...access.neighbours, ...found.map(({ origin }) => origin)]);
  return neighbours.length > access.neighbours.length ? { ...access, neighbours } : access;
}

/** The access with just those neighbours that the tab holds now. */
export async function withPresentNeighbours(access: CorsAccess, tabId: number): Promise<CorsAccess> {
  const frames = (await browser.webNavigation.getAllFrames({ tabId })) ?? [];
  return withNeighbours(
    { ...access, neighbours: [] },
    frames.map(({ url }) => url),
  );
}

export function newCorsAccess(origin: string, tabId: number): Promise<CorsAccess> {
  return withPresentNeighbours(
    { origin, neighbours: [], requestHeaders: [], methods: [], responseHeaders: [], redirected: {} },
    tabId,
  );
}

/** What to tell the user about the request that made a revision necessary. */
export function lessonOf(access: CorsAccess, revised: CorsAccess, target: string): MessageKey | undefined {
  const grew = (key: 'requestHeaders' | 'methods' | 'responseHeaders'): boolean =>
    String(access[key]) !== String(revised[key]);
  const flipped = Boolean(access.redirected[target]) !== Boolean(revised.redirected[target]);
  if (grew('requestHeaders') || grew('methods') || flipped) return 'noteCorsLearned';
  return grew('responseHeaders') ? 'noteCorsExposed' : undefined;
}
