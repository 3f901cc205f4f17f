import type { Request } from '../../protocol/requests.ts';
import { t } from '../../protocol/translate.ts';
import { prepareEdit } from '../../rules/edit/prepare-edit.ts';
import { requireWebUrl } from '../../rules/match/hosts.ts';
import { sameData } from '../../shared/collections.ts';
import { type TabSettingsNeeds, tabChangeFor } from '../tabs/tab-settings.ts';
import { planHeaderEdits } from './plan-header-edits.ts';

/** Stores edits made on a request, and has the tab listen, in one step. */
export async function editHeaders(services: TabSettingsNeeds, request: Request<'editHeaders'>): Promise<string[]> {
  const { tabId, reach, replaces = [], ...rest } = request;
  const url = requireWebUrl(request.url);
  const listening = await tabChangeFor(services, { tabId, listening: true });
  const before = { profiles: services.store.state.profiles, tabRules: services.tabStates.get(tabId).rules };
  const { profiles, tabRules, ids } = planHeaderEdits(before, {
    ...rest,
    url,
    reach: reach === 'host' ? 'origin' : reach,
    replaces,
    defaultProfileName: t('defaultProfile'),
    now: Date.now(),
  });
  for (const [index, edit] of request.edits.entries()) {
    const profile = profiles.find(({ rules }) => rules.some(({ id }) => id === ids[index]));
    prepareEdit(edit, request.side, profile && (profile.variables ?? []));
  }
  await services.writer.commit({
    state: sameData(profiles, before.profiles) ? undefined : { profiles },
    tabs: new Map([[tabId, { ...listening, rules: tabRules }]]),
  });
  return ids;
}
