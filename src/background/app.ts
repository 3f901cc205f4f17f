import browser from 'webextension-polyfill';
import builtIn from '#built-in';
import type { CorsAccess, Engine } from '../engines/engine.ts';
import { sayError } from '../protocol/translate.ts';
import { sameData } from '../rules/canonical.ts';
import { checkRuleCount } from '../rules/limits.ts';
import type { StoredProfile } from '../rules/stored.ts';

import { Enforcer } from './enforcer.ts';
import { createExpiryClock } from './expiry.ts';
import { restoreKeptTabs } from './kept-tabs.ts';
import { ListenerController, type ListenerServices } from './listener-controller.ts';
import { LogArchive } from './log/archive.ts';
import { notifyStateChanged } from './notices.ts';
import { type State, Store } from './store.ts';
import { IDLE_TAB, type TabState, TabStates } from './tab-state.ts';
import { findTab } from './tabs.ts';
import { paintBadge, paintButton } from './toolbar.ts';
import { createWatch } from './traffic.ts';

/**
 * The only writer of state. Changes run one at a time through `enqueue`: each is stored, then put in force, and taken
 * back if that fails.
 */
export class App {
  readonly engine: Engine;
  readonly store: Store;
  readonly tabs = new TabStates(browser.storage.session);
  readonly controllers = new Map<number, ListenerController>();
  readonly enforcer: Enforcer;
  readonly archive: LogArchive | undefined;
  /** Resolves to whether this is the first start since the browser or the extension was loaded. */
  readonly ready: Promise<boolean>;
  /** Why the stored rules are not in force, if they are not. */
  failure: string | undefined;
  readonly #services: ListenerServices;
  readonly #scheduleExpiry = createExpiryClock(() => this.enqueue(() => this.#enforceOrReport()));
  #queue: Promise<unknown>;

  constructor(engine: Engine) {
    this.engine = engine;
    this.store = new Store(engine.storage);
    this.enforcer = new Enforcer(engine);
    this.archive = engine.sleeps ? new LogArchive(browser.storage.session) : undefined;
    const watch = createWatch(
      engine.observeOptions,
      (event, details) => this.ready.then(() => this.controllers.get(details.tabId)?.onRequest(event, details)),
      (commit) => this.ready.then(() => this.controllers.get(commit.tabId)?.onCommit(commit)),
    );
    this.#services = {
      engine,
      watch,
      enforcer: this.enforcer,
      archive: this.archive,
      settings: () => this.store.state.settings,
      isPaused: () => this.store.state.paused,
      stateOf: (tabId) => this.tabs.get(tabId),
      paint: (tabId) => this.paint(tabId),
      reviseCors: (tabId, revise) => this.enqueue(() => this.#reviseCors(tabId, revise)),
    };
    // The event that wakes a worker reaches only listeners that are added at once, before the tabs' state is known.
    const stopWatchingAll = engine.sleeps ? watch() : undefined;
    this.ready = this.#start().finally(stopWatchingAll);
    this.#queue = this.ready;
  }

  enqueue<Result>(work: () => Promise<Result> | Result): Promise<Result> {
    const result = this.#queue.then(work);
    // The caller gets the failure. The queue only has to go on.
    this.#queue = Promise.allSettled([result]);
    // allSettled has marked `result` as handled. With a fresh promise, a failure that nobody awaits is still logged.
    return result.then((value) => value);
  }

  async changeState(change: Partial<State>): Promise<void> {
    const previous = this.store.state;
    await this.store.save({ ...previous, ...change });
    await this.#enforceOrUndo(() => this.store.save(previous));
  }

  changeProfiles(profiles: StoredProfile[]): Promise<void> {
    return this.changeState({ profiles, revision: this.store.state.revision + 1 });
  }

  async changeTab(tabId: number, change: Partial<TabState>): Promise<void> {
    const previous = this.tabs.get(tabId);
    checkRuleCount(change.rules?.length ?? 0);
    await this.tabs.save(tabId, { ...previous, ...change });
    await this.#enforceOrUndo(() => this.tabs.save(tabId, previous));
    const controller = this.controllers.get(tabId);
    if (this.tabs.get(tabId).listening === Boolean(controller)) return;
    if (controller) {
      this.controllers.delete(tabId);
      controller.announce('consoleStopped');
      await controller.dispose();
    } else {
      const started = new ListenerController(tabId, (await findTab(tabId))?.url, this.#services);
      this.controllers.set(tabId, started);
      started.announce('consoleStarted');
    }
    await this.paint(tabId);
  }

  async releaseTab(tabId: number): Promise<void> {
    if (this.tabs.all.has(tabId)) await this.changeTab(tabId, { ...IDLE_TAB, cors: undefined });
  }

  async replaceTab(addedId: number, removedId: number): Promise<void> {
    const state = this.tabs.all.get(removedId);
    if (!state) return;
    await this.changeTab(addedId, state);
    await this.releaseTab(removedId);
  }

  paint(tabId: number): Promise<void> {
    return paintButton(this.engine, tabId, () => this.controllers.has(tabId));
  }

  async enforce(): Promise<void> {
    await this.enforcer.enforce(this.store.state, this.tabs.all);
    this.failure = undefined;
    await Promise.all([this.#scheduleExpiry(this.enforcer.rules), this.#paintBadge()]);
    notifyStateChanged();
  }

  #paintBadge(): Promise<void> {
    const profileRules = this.enforcer.rules.filter(({ tabId }) => tabId === undefined);
    return paintBadge(
      this.engine,
      profileRules.length,
      this.store.state.paused,
      Boolean(this.failure ?? this.store.unreadable),
    );
  }

  async #enforceOrReport(): Promise<void> {
    try {
      await this.enforce();
    } catch (error) {
      this.failure = sayError(error);
      await this.#paintBadge();
    }
  }

  async #enforceOrUndo(undo: () => Promise<void>): Promise<void> {
    try {
      await this.enforce();
    } catch (error) {
      await undo();
      await this.#enforceOrReport();
      throw error;
    }
  }

  async #reviseCors(tabId: number, revise: (access: CorsAccess) => CorsAccess | Promise<CorsAccess>): Promise<void> {
    const { cors } = this.tabs.get(tabId);
    const revised = cors && (await revise(cors));
    if (!sameData(revised, cors)) await this.changeTab(tabId, { cors: revised });
  }

  async #start(): Promise<boolean> {
    const [session] = await Promise.all([browser.storage.session.get(null), this.store.load(builtIn)]);
    this.tabs.restore(session);
    // The profiles must come into force even if the tabs' settings cannot be had.
    if (!session.started) await restoreKeptTabs(this.engine, this.tabs).catch(console.error);
    const logs = this.archive?.restore(session);
    for (const [tabId, { listening }] of this.tabs.all) {
      if (!listening) continue;
      const pageUrl = (await findTab(tabId))?.url;
      this.controllers.set(tabId, new ListenerController(tabId, pageUrl, this.#services, logs?.get(tabId)));
    }
    for (const tabId of logs?.keys() ?? []) if (!this.controllers.has(tabId)) await this.archive?.drop(tabId);
    await this.#enforceOrReport();
    if (!session.started) await browser.storage.session.set({ started: true });
    return !session.started;
  }
}
