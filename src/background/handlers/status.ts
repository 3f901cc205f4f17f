import browser from 'webextension-polyfill';
import { requireTab } from '../../platform/tabs.ts';
import type { Status } from '../../protocol/replies.ts';
import { say, t } from '../../protocol/translate.ts';
import { explain, toRequestFacts } from '../../rules/match/explain.ts';
import { placeRules } from '../../rules/model/placement.ts';
import { prepareRule } from '../../rules/model/prepare.ts';
import type { Verdict } from '../../rules/model/prepared.ts';
import type { Rule } from '../../rules/model/schema.ts';
import { type StoredRule, storeProfile } from '../../rules/model/stored.ts';
import { isSwitch } from '../../rules/model/switches.ts';
import type { App } from '../app.ts';
import type { Handlers } from './handlers.ts';

const UNKNOWN: Verdict = { state: 'off', messages: [] };

function toStatus({ state, messages }: Verdict = UNKNOWN): Status {
  return { state, message: say(...messages) };
}

/** The state that a rule would have if it were on, and alone. */
export function assessAlone(app: App, rule: Rule): Status {
  const { rules, verdicts } = placeRules([storeProfile({ rules: [{ ...rule, enabled: true }] })], [], false);
  return toStatus(rules[0] ? app.engine.assess(rules[0]) : [...verdicts.values()][0]);
}

async function rulesFor(app: App, tabId: number | undefined): Promise<StoredRule[]> {
  if (tabId !== undefined) await requireTab(tabId);
  return [...app.store.state.profiles.flatMap(({ rules }) => rules), ...app.tabs.get(tabId ?? -1).rules];
}

function faultOf({ store, failure }: App): { message: string; unreadable: boolean } | undefined {
  if (store.unreadable) return { message: say(store.unreadable.reason.text), unreadable: true };
  return failure ? { message: t('notInForce', failure), unreadable: false } : undefined;
}

function hasSiteAccess(): Promise<boolean> {
  return browser.permissions.contains({ origins: ['<all_urls>'] });
}

export const statusHandlers: Handlers<
  'getStatus' | 'getWorkspace' | 'explain' | 'checkRule' | 'setPaused' | 'setSettings' | 'setAsideStorage'
> = {
  async getStatus(app, { tabId }) {
    const rules = (await rulesFor(app, tabId)).map(({ id, name = '' }) => ({
      name,
      ...toStatus(app.enforcer.verdicts.get(id)),
    }));
    const error = faultOf(app)?.message ?? ((await hasSiteAccess()) ? undefined : t('accessWithdrawn'));
    return { paused: app.store.state.paused, rules, ...(error && { error }) };
  },

  async getWorkspace(app) {
    const { profiles, paused, settings } = app.store.state;
    const statuses = Object.fromEntries([...app.enforcer.verdicts].map(([id, verdict]) => [id, toStatus(verdict)]));
    return { profiles, paused, settings, statuses, hasSiteAccess: await hasSiteAccess(), fault: faultOf(app) };
  },

  async explain(app, question) {
    const tab = question.tabId === undefined ? undefined : await requireTab(question.tabId);
    const named = app.enforcer.rules.map((rule) =>
      isSwitch(rule.id) ? { ...rule, label: t(`switch_${rule.id}`) } : rule,
    );
    const stored = await rulesFor(app, question.tabId);
    const { rules, ...result } = explain(named, toRequestFacts(question, tab?.url), stored, app.enforcer.verdicts);
    return { ...result, rules: rules.map((rule) => ({ ...rule, reason: rule.reason && say(rule.reason) })) };
  },

  checkRule: (app, { rule }) => ({
    ...assessAlone(app, rule),
    problems: prepareRule(rule).problems.map(({ field, text }) => ({ field, message: say(text) })),
  }),

  setPaused: (app, { paused }) => app.changeState({ paused }),

  setSettings: (app, change) => app.changeState({ settings: { ...app.store.state.settings, ...change } }),

  async setAsideStorage(app) {
    await app.store.setAside();
    await app.enforce();
  },
};
