import { parseHeaderLine } from '../../formats/paste/paste.ts';
import { parseWebUrl } from '../../rules/match/hosts.ts';
import { matchForReach } from '../../rules/match/reach.ts';
import type { Profile } from '../../rules/model/schema.ts';
import { ruleFileOf } from '../../rules/model/stored.ts';
import { launch } from '../browsers/launch.ts';
import { hasDisplay } from '../browsers/settings.ts';
import type { BrowserName } from '../types.ts';
import { loadAndReport, type Variables } from './file-commands.ts';
import { print, UsageError } from './terminal.ts';

export interface OpenOptions {
  browser: BrowserName;
  address?: string;
  rules?: string;
  variables: Variables;
  headers: string[];
  headless: boolean;
  profile?: string;
}

function parseAddress(address: string): URL {
  const isLocal = /^(?:[\w.-]*localhost|[\d.]+|\[.*])(?::\d+)?(?:[/?#]|$)/.test(address);
  const url = parseWebUrl(address.includes('://') ? address : `${isLocal ? 'http' : 'https'}://${address}`);
  if (!url?.protocol.startsWith('http')) throw new UsageError(`“${address}” is not an http or https URL.`);
  return url;
}

export async function open({
  browser,
  address,
  rules,
  variables,
  headers,
  headless,
  profile,
}: OpenOptions): Promise<number> {
  const url = address === undefined ? undefined : parseAddress(address);
  if (headers.length > 0 && !url) throw new UsageError('-H needs a URL, because its header goes to that origin only.');
  const request = headers.map(parseHeaderLine);
  const profiles: Profile[] = [
    ...(rules === undefined ? [] : (await loadAndReport(rules, variables)).profiles),
    ...(url && request.length > 0
      ? [{ name: 'Command line', rules: [{ match: matchForReach(url, 'origin'), request }] }]
      : []),
  ];
  const hidden = headless || !hasDisplay();
  const session = await launch({
    browser,
    profile,
    url: url?.href ?? 'about:blank',
    headless: hidden,
    rules: profiles.length > 0 ? ruleFileOf(profiles) : undefined,
  });
  print(`HeaderTap is running in ${browser}${hidden ? ', headless' : ''}. Press Ctrl+C to stop.`);
  if (url && request.length > 0) print(`The -H headers go to ${url.origin} and its WebSockets only.`);
  await session.ended;
  return 0;
}
