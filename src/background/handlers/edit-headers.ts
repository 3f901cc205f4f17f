import type { Request } from '../../protocol/requests.ts';
import { t } from '../../protocol/translate.ts';
import { sameData } from '../../rules/canonical.ts';
import { requireWebUrl } from '../../rules/hosts.ts';
import { prepareEdit } from '../../rules/prepare-edit.ts';
import { matchForReach } from '../../rules/reach.ts';
import type { HeaderEdit, Match } from '../../rules/schema.ts';
import { type StoredRule, storeProfile, storeRule } from '../../rules/stored.ts';
import { headerKey, type Side } from '../../rules/vocabulary.ts';
import type { App } from '../app.ts';
import { setTab } from '../tab-settings.ts';
import { allOwners, type Owner, replaceRules, rulesOf } from './owners.ts';

/** Whether a rule does nothing but what the new edit is about to redo. */
function isSuperseded(rule: StoredRule, side: Side, edit: HeaderEdit, match: Match | undefined): boolean {
  const [only, ...others] = [...(rule.request ?? []), ...(rule.response ?? [])];
  const sameHeader = rule[side]?.length === 1 && headerKey(only?.name) === headerKey(edit.name);
  const replacing = edit.op !== 'append' && only?.op !== 'append' && !only?.part;
  return sameHeader && others.length === 0 && replacing && sameData(rule.match, match);
}

async function defaultProfileId(app: App): Promise<string> {
  const { profiles } = app.store.state;
  const name = t('defaultProfile');
  const known = profiles.findLast((profile) => profile.name === name && profile.enabled !== false);
  if (known) return known.id;
  const profile = storeProfile({ name });
  await app.changeProfiles([...profiles, profile]);
  return profile.id;
}

/** Turns edits made on a request into rules, one for each header, in place of the rules in `replaces`. */
export async function editHeaders(app: App, request: Request<'editHeaders'>): Promise<string[]> {
  const { tabId, side, edits, reach, profileId, replaces = [] } = request;
  const url = requireWebUrl(request.url);
  for (const edit of edits) prepareEdit(edit, side);
  const match = matchForReach(url, reach);
  const owner = reach === 'profile' ? (profileId ?? (await defaultProfileId(app))) : tabId;

  const lists = new Map<Owner, StoredRule[]>([[owner, rulesOf(app, owner)]]);
  const replaced: StoredRule[] = [];
  for (const [other, { rules }] of allOwners(app)) {
    const leaving = rules.filter(({ id }) => replaces.includes(id));
    if (leaving.length > 0)
      lists.set(
        other,
        rules.filter((rule) => !leaving.includes(rule)),
      );
    replaced.push(...leaving);
  }
  const ids = edits.map((edit) => {
    const rules = lists.get(owner) ?? [];
    const earlier = rules.find((rule) => isSuperseded(rule, side, edit, match));
    const { name, note } = earlier ?? (edits.length === 1 ? replaced[0] : undefined) ?? {};
    const fresh = storeRule({
      name: name ?? edit.name?.trim(),
      ...(note && { note }),
      ...(match && { match }),
      [side]: [edit],
    });
    // It goes last, so that it wins over whatever else matches.
    lists.set(owner, [...rules.filter((rule) => rule !== earlier), fresh]);
    return fresh.id;
  });
  await replaceRules(app, lists);
  if (!app.tabs.get(tabId).listening) await setTab(app, { tabId, listening: true });
  return ids;
}
