import { corsOriginOf } from '../engines/cors-access.ts';
import type { TabSettings } from '../protocol/replies.ts';
import type { Request } from '../protocol/requests.ts';
import { storeRule, withoutId } from '../rules/stored.ts';
import { Refusal } from '../rules/text.ts';
import type { App } from './app.ts';
import { newCorsAccess } from './cors-access.ts';
import { withLessonsOf } from './cors-tutor.ts';
import type { TabState } from './tab-state.ts';
import { requireTab, workableUrl } from './tabs.ts';

export function settingsOf({ listening, rules, cors, frames, noCache, preserveLog }: TabState): TabSettings {
  return { listening, rules: rules.map(withoutId), cors: Boolean(cors), frames, noCache, preserveLog };
}

export async function setTab(app: App, { tabId, rules, cors, ...flags }: Request<'setTab'>): Promise<TabSettings> {
  const origin = corsOriginOf((await requireTab(tabId)).url);
  const previous = app.tabs.get(tabId);
  const change: Partial<TabState> = Object.fromEntries(
    Object.entries(flags).filter(([, value]) => value !== undefined),
  );
  if (rules) change.rules = rules.map(storeRule);
  if (cors && !origin) throw new Refusal('noOrigin');
  const bySetting = flags.listening && !previous.listening && app.store.state.settings.corsOnListen;
  if (cors === false) change.cors = undefined;
  else if ((cors || bySetting) && origin && origin !== previous.cors?.origin) {
    const log = app.controllers.get(tabId)?.log.entries ?? [];
    change.cors = withLessonsOf(log, await newCorsAccess(origin, tabId), app.engine.reviseCors);
  }
  await app.changeTab(tabId, change);
  return settingsOf(app.tabs.get(tabId));
}

/** What the shortcut, the menu and the address bar do. On a browser page, listening can be stopped but not started. */
export function toggleListening(app: App, tabId: number): Promise<void> {
  return app.enqueue(async () => {
    const listening = !app.tabs.get(tabId).listening;
    const { url } = await requireTab(tabId);
    if (!listening || workableUrl(url, app.engine.protectedHosts)) await setTab(app, { tabId, listening });
  });
}
