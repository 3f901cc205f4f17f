import type { PageReport } from '../../content/page-functions.ts';
import { parseWebUrl } from '../../rules/match/hosts.ts';
import type { ResourceType } from '../../rules/model/resource-types.ts';
import { withoutFragment } from '../../shared/http.ts';
import type { Entry } from './entry.ts';

// Browsers tell extensions nothing of a request that the page's policy stops, or that a service worker takes. The page
// itself knows of both.

const TYPES: Record<string, ResourceType> = {
  connect: 'xmlhttprequest',
  font: 'font',
  frame: 'sub_frame',
  img: 'image',
  media: 'media',
  object: 'object',
  script: 'script',
  style: 'stylesheet',
};

function entryFor(url: string, fields: Pick<Entry, 'type' | 'time' | 'unseen' | 'error'>): Entry {
  const [request, response] = [
    { before: [], after: [] },
    { before: [], after: [] },
  ];
  const nothing = { status: null, duration: 0, request, response, causes: [], unsupported: [] };
  // The page does not tell the method.
  return { id: -1, requestId: `unseen ${url}`, url, method: '', frameId: 0, ...nothing, ...fields };
}

/** Entries for what a page reports and the log lacks. One stands for all that a service worker took after `since`. */
export function unseenEntries({ stopped, fetched }: PageReport, log: Entry[], since: number): Entry[] {
  if (stopped.length + fetched.length === 0) return [];
  const logged = new Set(log.map(({ url }) => withoutFragment(url)));
  const isNew = ({ url }: { url: string }): boolean => Boolean(parseWebUrl(url)) && !logged.has(withoutFragment(url));
  const entries: Entry[] = [];
  for (const { url, directive } of stopped) {
    if (!isNew({ url })) continue;
    logged.add(withoutFragment(url));
    const type = TYPES[directive.split('-', 1)[0] ?? ''] ?? 'other';
    entries.push(
      entryFor(url, { type, time: Date.now(), error: 'BLOCKED_BY_CSP', unseen: { cause: 'page-policy', directive } }),
    );
  }
  const taken = log.some(({ unseen }) => unseen?.cause === 'worker')
    ? undefined
    : fetched.find((each) => each.time >= since && isNew(each));
  if (taken) {
    entries.push(
      entryFor(taken.url, {
        type: taken.isPage ? 'main_frame' : 'xmlhttprequest',
        time: taken.time,
        unseen: { cause: 'worker' },
      }),
    );
  }
  return entries;
}
