import browser from 'webextension-polyfill';
import builtIn from '#built-in';
import type { CorsAccess } from '../engines/cors-access.ts';
import type { Engine } from '../engines/engine.ts';
import { findTab } from '../platform/tabs.ts';
import { createWatch } from '../platform/traffic.ts';
import { sayError } from '../protocol/translate.ts';
import { checkRuleCount } from '../rules/model/limits.ts';
import type { StoredProfile } from '../rules/model/stored.ts';
import { sameData } from '../shared/collections.ts';
import { paintBadge, paintButton } from './controls/toolbar.ts';
import { LogArchive } from './log/archive.ts';
import { notifyStateChanged } from './notices.ts';
import { Enforcer } from './state/enforcer.ts';
import { createExpiryClock } from './state/expiry.ts';
import { restoreKeptTabs } from './state/kept-tabs.ts';
import { type State, Store } from './state/store.ts';
import { IDLE_TAB, type TabState, TabStates } from './state/tab-state.ts';
import { ListenerController, type ListenerServices } from './tabs/listener-controller.ts';
import { History } from './undo/history.ts';

/** Changes to the stored state and to tabs that stand or fall together. */
export interface Commit {
  state?: Partial<State>;
  tabs?: Map<number, Partial<TabState>>;
}

/**
 * The only writer of state. Changes run one at a time through `enqueue`: each is stored, then put in force, and taken
 * back if that fails.
 */
export class App {
  readonly engine: Engine;
  readonly store: Store;
  readonly tabs = new TabStates(browser.storage.session);
  readonly history = new History(browser.storage.session);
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

  /** Stores the changes and puts them in force in one step. If any part fails, none of them stays. */
  async commit({ state, tabs = new Map() }: Commit): Promise<void> {
    for (const { rules = [] } of tabs.values()) checkRuleCount(rules.length);
    const reversals: (() => Promise<void>)[] = [];
    const saveTabs = async (changes: [number, Partial<TabState>][]): Promise<void> => {
      for (const [tabId, change] of changes) {
        const previous = this.tabs.get(tabId);
        await this.tabs.save(tabId, { ...previous, ...change });
        reversals.unshift(() => this.tabs.save(tabId, previous));
      }
    };
    // A rule that moves is written to its new place first, so that a worker which stops midway does not lose it.
    const gaining = [...tabs].filter(([tabId, { rules = [] }]) => rules.length > this.tabs.get(tabId).rules.length);
    try {
      await saveTabs(gaining);
      if (state) {
        const previous = this.store.state;
        const hasNewProfiles = state.profiles !== undefined && state.profiles !== previous.profiles;
        await this.store.save({ ...previous, ...state, revision: previous.revision + Number(hasNewProfiles) });
        reversals.unshift(() => this.store.save(previous));
      }
      await saveTabs([...tabs].filter(([tabId]) => !gaining.some(([saved]) => saved === tabId)));
      await this.enforce();
    } catch (error) {
      for (const reverse of reversals) await reverse();
      if (reversals.length > 0) await this.#enforceOrReport();
      throw error;
    }
    for (const tabId of tabs.keys()) await this.#startOrStopListening(tabId);
  }

  changeState(state: Partial<State>): Promise<void> {
    return this.commit({ state });
  }

  changeProfiles(profiles: StoredProfile[]): Promise<void> {
    return this.commit({ state: { profiles } });
  }

  changeTab(tabId: number, change: Partial<TabState>): Promise<void> {
    return this.commit({ tabs: new Map([[tabId, change]]) });
  }

  async releaseTab(tabId: number): Promise<void> {
    await this.history.forgetTab(tabId);
    if (this.tabs.all.has(tabId)) await this.changeTab(tabId, { ...IDLE_TAB, cors: undefined });
  }

  async replaceTab(addedId: number, removedId: number): Promise<void> {
    const state = this.tabs.all.get(removedId);
    if (state) await this.changeTab(addedId, state);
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

  async #startOrStopListening(tabId: number): Promise<void> {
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

  async #reviseCors(tabId: number, revise: (access: CorsAccess) => CorsAccess | Promise<CorsAccess>): Promise<void> {
    const { cors } = this.tabs.get(tabId);
    const revised = cors && (await revise(cors));
    if (!sameData(revised, cors)) await this.changeTab(tabId, { cors: revised });
  }

  async #start(): Promise<boolean> {
    const [session] = await Promise.all([browser.storage.session.get(null), this.store.load(builtIn)]);
    this.tabs.restore(session);
    this.history.restore(session);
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
    for (const tabId of this.history.tabIds) if (!(await findTab(tabId))) await this.history.forgetTab(tabId);
    if (!session.started) await browser.storage.session.set({ started: true });
    return !session.started;
  }
}
