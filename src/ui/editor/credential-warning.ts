import { send } from '../../protocol/client.ts';
import { t } from '../../protocol/translate.ts';
import { otherOriginsReached, type Reach } from '../../rules/match/reach.ts';
import type { HeaderEdit } from '../../rules/model/schema.ts';
import { unique } from '../../shared/collections.ts';
import { isCredential } from '../../shared/credentials.ts';

/** The names of the request headers among these that carry a secret. */
export function credentialsIn(edits: HeaderEdit[] = []): string[] {
  const sent = edits.filter(({ op, enabled }) => op !== 'remove' && enabled !== false);
  return unique(sent.filter(({ name = '', value }) => isCredential(name, value)).map(({ name = '' }) => name));
}

/** A warning, if at this reach the credentials would go to origins in the tab's log other than that of `url`. */
export async function credentialWarning(
  tabId: number,
  credentials: string[],
  reach: Reach,
  url?: URL,
): Promise<string | undefined> {
  if (credentials.length === 0 || (reach !== 'tab' && reach !== 'subdomains')) return undefined;
  // The rows on screen may be narrowed by a search.
  const { rows } = await send('getRows', { tabId, query: '' });
  const addresses = rows.map((row) => row.url);
  const others = otherOriginsReached(url, reach, addresses);
  return others.length > 0 ? t('credentialSpreads', credentials.join(', '), others.join(', ')) : undefined;
}
