import { type CorsAccess, corsOriginOf } from '../../engines/cors-access.ts';
import { requireTab, workableUrl } from '../../platform/tabs.ts';
import type { TabSettings } from '../../protocol/replies.ts';
import type { Request } from '../../protocol/requests.ts';
import { storeRule, withoutId } from '../../rules/model/stored.ts';
import { Refusal } from '../../shared/refusal.ts';
import type { App } from '../app.ts';
import type { TabState } from '../state/tab-state.ts';
import { newCorsAccess } from './cors-access.ts';
import { withLessonsOf } from './cors-tutor.ts';

export function settingsOf({ listening, rules, cors, frames, noCache, preserveLog }: TabState): TabSettings {
  return { listening, rules: rules.map(withoutId), cors: Boolean(cors), frames, noCache, preserveLog };
}

/** The access for a tab whose `cors` is being switched on, with what its log can already teach. */
export async function startingCorsAccess(app: App, origin: string, tabId: number): Promise<CorsAccess> {
  const log = app.controllers.get(tabId)?.log.entries ?? [];
  return withLessonsOf(log, await newCorsAccess(origin, tabId), app.engine.reviseCors);
}

/** What `setTab` would change, for a caller that makes it part of a larger change. */
export async function tabChangeFor(
  app: App,
  { tabId, rules, cors, ...flags }: Request<'setTab'>,
): Promise<Partial<TabState>> {
  const origin = corsOriginOf((await requireTab(tabId)).url);
  const previous = app.tabs.get(tabId);
  const change: Partial<TabState> = Object.fromEntries(
    Object.entries(flags).filter(([, value]) => value !== undefined),
  );
  if (rules) change.rules = rules.map(storeRule);
  if (cors && !origin) throw new Refusal('noOrigin');
  const bySetting = flags.listening && !previous.listening && app.store.state.settings.corsOnListen;
  if (cors === false) change.cors = undefined;
  else if ((cors || bySetting) && origin && origin !== previous.cors?.origin)
    change.cors = await startingCorsAccess(app, origin, tabId);
  return change;
}

export async function setTab(app: App, request: Request<'setTab'>): Promise<TabSettings> {
  await app.changeTab(request.tabId, await tabChangeFor(app, request));
  return settingsOf(app.tabs.get(request.tabId));
}

/** What the shortcut, the menu and the address bar do. On a browser page, listening can be stopped but not started. */
export function toggleListening(app: App, tabId: number): Promise<void> {
  return app.enqueue(async () => {
    const listening = !app.tabs.get(tabId).listening;
    const { url } = await requireTab(tabId);
    if (!listening || workableUrl(url, app.engine.protectedHosts)) await setTab(app, { tabId, listening });
  });
}
