import { MAX_LOG_ENTRIES } from '../../rules/model/limits.ts';
import type { Entry } from './entry.ts';

/** Entry ids count up. Those below `startId` were cleared on purpose; any others that are missing were dropped. */
export interface LogBounds {
  startId: number;
  nextId: number;
}

const withoutFragment = (url: string): string => url.replace(/#.*/s, '');

export class TabLog {
  entries: Entry[];
  readonly bounds: LogBounds;

  constructor(bounds: LogBounds = { startId: 0, nextId: 0 }, entries: Entry[] = []) {
    this.bounds = bounds;
    this.entries = entries.filter(({ id }) => id >= bounds.startId).slice(-MAX_LOG_ENTRIES);
  }

  get dropped(): number {
    return this.bounds.nextId - this.bounds.startId - this.entries.length;
  }

  add(entry: Entry): void {
    entry.id = this.bounds.nextId++;
    if (this.entries.push(entry) > MAX_LOG_ENTRIES) this.entries.shift();
  }

  /** Clears what came before `first`, or everything. */
  clear(first?: Entry): void {
    this.bounds.startId = first?.id ?? this.bounds.nextId;
    this.entries = this.entries.filter(({ id }) => id >= this.bounds.startId);
  }

  /**
   * Finds and marks the request that brought a new top page. Downloads and prefetches have the same type and bring
   * none. A page from a service worker or the back-forward cache has no request of its own.
   */
  markPage(url: string): Entry | undefined {
    const since = this.entries.findLastIndex(({ broughtPage }) => broughtPage) + 1;
    const requests = this.entries.slice(since).filter(({ type }) => type === 'main_frame');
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
}
