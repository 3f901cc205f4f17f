import type { Engine } from '../../engines/engine.ts';
import { createMatcher, type Matcher } from '../../rules/match/matching.ts';
import { placeRules } from '../../rules/model/placement.ts';
import type { PlacedRule, Verdict } from '../../rules/model/prepared.ts';
import { retireOutdatedPages } from '../tabs/outdated-pages.ts';
import { toKeptTab } from './kept-tabs.ts';
import type { State } from './store.ts';
import type { TabState } from './tab-state.ts';

export interface Matchers {
  since: number;
  inForce: Matcher;
  unsupported: Matcher;
}

const NOTHING: Matchers = { since: 0, inForce: () => [], unsupported: () => [] };

/** Has the engine apply the stored state, and knows the result. */
export class Enforcer {
  rules: PlacedRule[] = [];
  verdicts = new Map<string, Verdict>();
  #history: Matchers[] = [];
  readonly #engine: Engine;

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  async enforce({ profiles, paused }: State, states: Map<number, TabState>): Promise<void> {
    const tabs = [...states].map(([tabId, state]) => ({ tabId, ...state }));
    const placement = placeRules(profiles, tabs, paused);
    const plan = { rules: placement.rules, tabs: tabs.filter(({ listening }) => listening && !paused) };
    const outcome = await this.#engine.apply(plan, [...states].map(toKeptTab));
    const editedResponses = this.rules.some(({ response }) => response.length > 0);
    this.rules = outcome.rules;
    this.verdicts = new Map([...placement.verdicts, ...outcome.verdicts]);
    const unsupported = placement.rules.filter(({ id }) => outcome.verdicts.get(id)?.state === 'unsupported');
    const matchers = {
      since: Date.now(),
      inForce: createMatcher(outcome.rules),
      unsupported: createMatcher(unsupported),
    };
    const [previous = NOTHING] = this.#history;
    this.#history = [matchers, ...this.#history.slice(0, 2)];
    if (editedResponses) await retireOutdatedPages(previous.inForce, matchers.inForce);
  }

  /** Events can arrive after a later change of rules, so the log asks for the rules as they were. */
  matchersAt(time: number): Matchers {
    return this.#history.find(({ since }) => since <= Math.ceil(time)) ?? this.#history.at(-1) ?? NOTHING;
  }
}
