import type { Action, WebRequest } from 'webextension-polyfill';
import type { KeptTab, StorageArea } from '../platform/storage.ts';
import type { PlacedRule, Verdict } from '../rules/model/prepared.ts';
import type { Header } from '../shared/http.ts';
import type { CorsAccess, CorsExchange } from './cors-access.ts';

export interface TabSwitches {
  tabId: number;
  cors?: CorsAccess;
  frames: boolean;
  noCache: boolean;
}

export interface Plan {
  rules: PlacedRule[];
  tabs: TabSwitches[];
}

export interface Outcome {
  /** What is now in force, the `frames` and `noCache` switches included. */
  rules: PlacedRule[];
  /** A verdict for each rule of the plan, by id. */
  verdicts: Map<string, Verdict>;
}

export interface Engine {
  /** Whether the browser stops the background when it is idle. */
  sleeps: boolean;
  /** Sites on which the browser lets no extension work. */
  protectedHosts: string[];
  /** What a webRequest listener must ask for to see every header. */
  observeOptions: string[];
  /** Whether `frames` takes a frame's whole policy away, and not just `frame-ancestors`. */
  dropsFramePolicy: boolean;
  /** The toolbar button. Manifest V2 has the same API under an older name. */
  button: Pick<Action.Static, 'setIcon' | 'setTitle' | 'setBadgeText' | 'setBadgeBackgroundColor'>;
  /** Outlives the browser, and is closed to content scripts. */
  storage: StorageArea;
  /** Resolves once the plan is in force. */
  apply(plan: Plan, kept: KeptTab[]): Promise<Outcome>;
  /** What was last given to `apply` as `kept`, before the extension was loaded again in this run of the browser. */
  takeKeptTabs(): Promise<unknown>;
  /** The verdict on one rule, apart from what other rules may do to it. */
  assess(rule: PlacedRule): Verdict;
  readHeaders(headers: WebRequest.HttpHeaders | undefined): Header[];
  /**
   * The access needed for an exchange to succeed, when the present one falls short. An engine that answers each
   * request as it comes has nothing to learn, and leaves this out.
   */
  reviseCors?(access: CorsAccess, exchange: CorsExchange): CorsAccess | undefined;
}
