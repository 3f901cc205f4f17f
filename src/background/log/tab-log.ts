import { MAX_LOG_ENTRIES } from '../../rules/limits.ts';
import type { Entry } from './entry.ts';

/** Entry ids count up. Those below `startId` were cleared on purpose; any others that are missing were dropped. */
export interface LogBounds {
  startId: number;
  nextId: number;
}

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

  /** Clears what came before a new top page. Its own request stays, with the redirects that led to it. */
  startPage(request: Entry | undefined, time: number): void {
    this.clear(this.entries.find((entry) => (request ? entry.requestId === request.requestId : entry.time >= time)));
  }
}
