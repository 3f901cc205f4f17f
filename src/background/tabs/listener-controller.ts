import type { CorsAccess } from '../../engines/cors-access.ts';
import type { Engine } from '../../engines/engine.ts';
import type { Commit, TrafficEvent, Watch } from '../../platform/traffic.ts';
import type { RequestDetails } from '../../platform/web-request.ts';
import type { Settings } from '../../protocol/requests.ts';
import { t } from '../../protocol/translate.ts';
import { valuesOf } from '../../shared/http.ts';
import type { LogArchive } from '../log/archive.ts';
import { type Entry, editedNames } from '../log/entry.ts';
import { Recorder } from '../log/recorder.ts';
import { TabLog } from '../log/tab-log.ts';
import { notifyLogChanged } from '../notices.ts';
import type { Enforcer } from '../state/enforcer.ts';
import type { TabState } from '../state/tab-state.ts';
import { CorsTutor } from './cors-tutor.ts';
import { PageConsole } from './page-console.ts';

export interface ListenerServices {
  engine: Engine;
  enforcer: Enforcer;
  archive: LogArchive | undefined;
  watch: Watch;
  settings(): Settings;
  isPaused(): boolean;
  stateOf(tabId: number): TabState;
  paint(tabId: number): void;
  reviseCors(tabId: number, revise: (access: CorsAccess) => CorsAccess | Promise<CorsAccess>): void;
}

/** Lives for as long as a tab listens: watches its traffic, keeps its log and its icon, and feeds its CORS rules. */
export class ListenerController {
  readonly log: TabLog;
  readonly #tabId: number;
  readonly #services: ListenerServices;
  readonly #recorder: Recorder;
  readonly #console: PageConsole;
  readonly #corsTutor: CorsTutor;
  readonly #stopWatching: () => void;
  #pageUrl: string | undefined;
  /** The request that brought the top page, if it was seen. */
  #pageRequest: Entry | undefined;

  constructor(tabId: number, pageUrl: string | undefined, services: ListenerServices, log: TabLog = new TabLog()) {
    this.log = log;
    this.#tabId = tabId;
    this.#pageUrl = pageUrl;
    this.#pageRequest = log.entries.findLast(({ broughtPage }) => broughtPage);
    this.#services = services;
    this.#recorder = new Recorder(services.engine, log.entries);
    this.#console = new PageConsole(tabId);
    this.#corsTutor = new CorsTutor(tabId, services.engine.reviseCors, (revise) => services.reviseCors(tabId, revise));
    this.#stopWatching = services.watch(tabId);
  }

  announce(message: 'consoleStarted' | 'consoleStopped'): void {
    if (this.#services.settings().consoleMessages) this.#console.print(t(message));
  }

  onRequest(event: TrafficEvent, details: RequestDetails): void {
    const { enforcer, settings, isPaused, stateOf } = this.#services;
    const { cors } = stateOf(this.#tabId);
    const { entry, isNew } = this.#recorder.record(
      event,
      details,
      this.#pageUrl,
      enforcer.matchersAt(details.timeStamp),
    );
    if (isNew && !settings().unloggedTypes.includes(entry.type)) this.log.add(entry);
    if (isNew && cors && !isPaused()) entry.cors = true;
    if (cors) this.#corsTutor.onRequest(cors, event, entry, this.log.entries);
    if (entry.error && details.frameId === 0 && this.#pageRequest) {
      entry.pagePolicy = valuesOf(this.#pageRequest.response.after, 'content-security-policy').join();
    }
    if (entry.duration !== undefined && settings().consoleMessages) {
      const names = editedNames(entry);
      if (names.length > 0) this.#console.reportEdits(entry.method, entry.url, names);
    }
    this.#logChanged(entry);
  }

  onCommit({ frameId, url, timeStamp }: Commit): void {
    const { paint, stateOf } = this.#services;
    const { cors, preserveLog } = stateOf(this.#tabId);
    if (cors) this.#corsTutor.onCommit(frameId, url);
    if (frameId !== 0) return;
    this.#pageUrl = url;
    // Browsers reset a tab's icon when it navigates.
    paint(this.#tabId);
    const request = this.log.markPage(url);
    this.#pageRequest = request;
    if (!preserveLog) this.log.startPage(request, timeStamp);
    this.#logChanged(request);
  }

  clearLog(): void {
    this.log.clear();
    this.#logChanged();
  }

  async dispose(): Promise<void> {
    this.#stopWatching();
    this.#console.dispose();
    await this.#services.archive?.drop(this.#tabId);
  }

  #logChanged(entry?: Entry): void {
    this.#services.archive?.markChanged(this.#tabId, this.log, entry);
    notifyLogChanged(this.#tabId);
  }
}
