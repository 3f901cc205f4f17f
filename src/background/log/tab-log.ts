import { MAX_LOG_ENTRIES } from '../../rules/model/limits.ts';
import { isAsset } from '../../rules/model/resource-types.ts';
import { withoutFragment } from '../../shared/http.ts';
import { sizeOf, UNREADABLE } from './body.ts';
import type { Entry } from './entry.ts';

/** Entry ids count up. Those below `startId` were cleared on purpose; any others that are missing were dropped. */
export interface LogBounds {
  startId: number;
  nextId: number;
  /** When listening began, or the user last cleared the log. */
  since: number;
}

const isByWorker = ({ frameId }: Entry): boolean => frameId < 0;

function isOfferOf({ url, method }: Entry, other: Entry): boolean {
  return (
    other.unseen?.cause === 'worker' && other.method === method && withoutFragment(other.url) === withoutFragment(url)
  );
}

const MAX_BYTES_OF_BODIES = 2_000_000;

function isSoundAsset({ type, error, status }: Entry): boolean {
  return isAsset(type) && !error && (status ?? 0) < 400;
}

/** The entry that a full log misses least: the oldest asset that loaded, or else the oldest of all. */
function indexToDrop(entries: Entry[]): number {
  const loaded = entries.findIndex((entry) => entry.duration !== undefined && isSoundAsset(entry));
  if (loaded >= 0) return loaded;
  // An asset that is still loading may yet fail, so it goes only where such assets flood the log.
  return entries.filter(isSoundAsset).length > entries.length / 2 ? entries.findIndex(isSoundAsset) : 0;
}

export class TabLog {
  entries: Entry[];
  readonly bounds: LogBounds;

  constructor(bounds: LogBounds = { startId: 0, nextId: 0, since: Date.now() }, entries: Entry[] = []) {
    this.bounds = bounds;
    this.entries = entries.filter(({ id }) => id >= bounds.startId);
    this.#dropExcess();
  }

  get dropped(): number {
    return this.bounds.nextId - this.bounds.startId - this.entries.length;
  }

  /** Returns the older entries that were dropped, or lost their bodies, to make room. */
  add(entry: Entry): Entry[] {
    // What a worker passes on takes the place of the page's request to it, which has no headers to show.
    const offered = isByWorker(entry) ? this.entries.findLast((other) => isOfferOf(entry, other)) : undefined;
    if (offered) {
      this.entries[this.entries.indexOf(offered)] = Object.assign(entry, {
        id: offered.id,
        broughtPage: offered.broughtPage,
      });
      return entry.body ? this.#dropOldBodies() : [];
    }
    entry.id = this.bounds.nextId++;
    this.entries.push(entry);
    return [...this.#dropExcess(), ...(entry.body ? this.#dropOldBodies() : [])];
  }

  /** Clears what came before `first`, or everything. */
  clear(first?: Entry): void {
    this.bounds.startId = first?.id ?? this.bounds.nextId;
    this.entries = this.entries.filter(({ id }) => id >= this.bounds.startId);
  }

  /**
   * Finds and marks the request that brought a new top page. Downloads and prefetches have the same type and bring
   * none. A page from the back-forward cache has no request, and one from a service worker at most the worker's.
   */
  markPage(url: string): Entry | undefined {
    const since = this.entries.findLastIndex(({ broughtPage }) => broughtPage) + 1;
    const requests = this.entries
      .slice(since)
      .filter(
        (entry) =>
          entry.type === 'main_frame' || (isByWorker(entry) && withoutFragment(entry.url) === withoutFragment(url)),
      );
    const request =
      requests.findLast((entry) => withoutFragment(entry.url) === withoutFragment(url)) ??
      // Firefox can report a new page before the last events of its request.
      requests.slice(-1).find(({ duration, redirectUrl }) => duration === undefined || redirectUrl !== undefined);
    if (request) request.broughtPage = true;
    return request;
  }

  /** Clears what came before a new top page. Its own request stays, with the redirects that led to it. */
  startPage(request: Entry | undefined, time: number): void {
    this.clear(this.entries.find((entry) => (request ? entry.requestId === request.requestId : entry.time >= time)));
  }

  #dropExcess(): Entry[] {
    const dropped: Entry[] = [];
    while (this.entries.length > MAX_LOG_ENTRIES) dropped.push(...this.entries.splice(indexToDrop(this.entries), 1));
    return dropped;
  }

  #dropOldBodies(): Entry[] {
    let total = 0;
    const old = this.entries.toReversed().filter(({ body }) => {
      const size = sizeOf(body);
      total += size;
      return size > 0 && total > MAX_BYTES_OF_BODIES;
    });
    for (const entry of old) entry.body = UNREADABLE;
    return old;
  }
}
