import browser from 'webextension-polyfill';
import builtIn from '#built-in';
import type { KeptTab } from '../../platform/storage.ts';
import { createStamper, newStamp, type Stamp, type Stamps } from '../../rules/edit/template.ts';
import { RESOURCE_TYPES } from '../../rules/model/resource-types.ts';
import { canonical } from '../../shared/collections.ts';
import { type Text, text } from '../../shared/text.ts';
import type { Engine, Outcome, Plan } from '../engine.ts';
import { type BrowserRule, compile, toBrowserRule } from './compile.ts';
import { reviseCors } from './cors-learning.ts';
import { keptTabsRule, takeKeptTabs } from './hand-over.ts';
import { installRules } from './install.ts';
import { PRIORITIES, type RankedDraft } from './ladder.ts';
import { LIMITS } from './quota.ts';
import { createRuleStore, RejectedRule, type WantedRule } from './rule-store.ts';
import type { Scope } from './scope.ts';

// A prepared copy starts on static rules. Installed rules rank above all of those, and this one, added in the same
// call, silences them: no request meets both sets, or neither.
const HIDE_STATIC_RULES: BrowserRule = {
  priority: PRIORITIES,
  action: { type: 'allow' },
  condition: { resourceTypes: [...RESOURCE_TYPES] },
};

// Most scopes outlive a change to another rule, and writing out their browser rules is the slow part of a change.
const written = new WeakMap<Scope, { draft: RankedDraft; wanted: WantedRule }[]>();

function wanting(rule: BrowserRule, ruleId = ''): WantedRule {
  return { rule, key: canonical(rule), ruleId };
}

function toWanted(draft: RankedDraft): WantedRule {
  const known = written.get(draft.scope) ?? [];
  const same = known.find((entry) => entry.draft.action === draft.action && entry.draft.priority === draft.priority);
  if (same) return same.wanted;
  const wanted = wanting(toBrowserRule({ ...draft, priority: draft.priority + PRIORITIES }), draft.ruleId);
  written.set(draft.scope, [{ draft, wanted }, ...known.slice(0, 1)]);
  return wanted;
}

export function createChromiumEngine(): Engine {
  const api = chrome.declarativeNetRequest;
  const dynamicStore = createRuleStore(
    () => api.getDynamicRules(),
    (change) => api.updateDynamicRules(change),
  );
  const sessionStore = createRuleStore(
    () => api.getSessionRules(),
    (change) => api.updateSessionRules(change),
  );
  let savedStamps: Stamps | undefined;

  async function install(
    plan: Plan,
    kept: KeptTab[],
    stampOf: (id: string) => Stamp,
    reinstall: boolean,
  ): Promise<Outcome> {
    const refused = new Map<string, Text>();
    for (;;) {
      const { drafts, ...outcome } = compile(plan, stampOf, refused);
      const dynamic = drafts.filter(({ session }) => !session).map(toWanted);
      const session = drafts.filter(({ session }) => session).map(toWanted);
      if (builtIn) dynamic.push(wanting(HIDE_STATIC_RULES));
      if (kept.length > 0 && session.length < LIMITS.session) session.push(wanting(keptTabsRule(kept)));
      try {
        await installRules({ dynamic: dynamicStore, session: sessionStore }, { dynamic, session }, reinstall);
        return outcome;
      } catch (error) {
        if (!(error instanceof RejectedRule) || refused.has(error.ruleId)) throw error;
        refused.set(error.ruleId, text('noBrowserRule', error.message));
      }
    }
  }

  async function apply(plan: Plan, kept: KeptTab[]): Promise<Outcome> {
    // Session storage keeps template values steady while the worker stops and starts.
    savedStamps ??= (await browser.storage.session.get('stamps')).stamps as Stamps | undefined;
    const { stamps, stampOf } = createStamper(savedStamps ?? builtIn?.stamps);
    const isFirstOfRun = savedStamps === undefined;
    // The browser remembers this while the worker stops and starts.
    if (isFirstOfRun) chrome.storage.local.setAccessLevel({ accessLevel: 'TRUSTED_CONTEXTS' });
    // After a crash, Chromium can list stored rules that it does not apply. So each run writes them afresh, once.
    const outcome = await install(plan, kept, stampOf, isFirstOfRun);
    if (canonical(stamps) !== canonical(savedStamps)) await browser.storage.session.set({ stamps });
    savedStamps = stamps;
    return outcome;
  }

  return {
    button: browser.action,
    storage: browser.storage.local,
    takeKeptTabs,
    sleeps: true,
    protectedHosts: ['chromewebstore.google.com'],
    observeOptions: ['extraHeaders'],
    dropsFramePolicy: true,
    apply,
    assess: (rule) =>
      compile({ rules: [rule], tabs: [] }, newStamp).verdicts.get(rule.id) ?? { state: 'active', messages: [] },
    readHeaders: (headers = []) =>
      headers.map(({ name, value, binaryValue }) => ({
        name,
        value: value ?? Array.from(binaryValue ?? [], (byte) => String.fromCharCode(byte)).join(''),
      })),
    reviseCors,
  };
}
