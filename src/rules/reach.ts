import { escapeRegex } from './regex/escape.ts';
import type { Match } from './schema.ts';

export type Reach = 'path' | 'host' | 'tab' | 'profile';

/** The conditions of a rule that is made from a request to `url`. A profile's rule is limited to the host. */
export function matchForReach(url: URL, reach: Reach): Match | undefined {
  if (reach === 'tab') return undefined;
  if (reach !== 'path') return { urls: [{ host: url.host }] };
  const address = url.origin + url.pathname;
  if (address.includes('*')) return { urls: [{ regex: `^${escapeRegex(address)}(?:[?#]|$)` }] };
  return { urls: ['', '?*', ...(url.hash ? ['#*'] : [])].map((rest) => ({ wildcard: address + rest })) };
}
