import { parseHeaderLine } from '../../formats/paste/paste.ts';
import { parseWebUrl } from '../../rules/match/hosts.ts';
import { matchForReach } from '../../rules/match/reach.ts';
import type { Profile, RuleFile } from '../../rules/model/schema.ts';
import { ruleFileOf } from '../../rules/model/stored.ts';
import { loadAndReport, type Variables } from './file-commands.ts';
import { UsageError } from './terminal.ts';

/** What `open` and `prepare` make their rules from. */
export interface RuleArguments {
  address?: string;
  file?: string;
  variables: Variables;
  headers: string[];
}

function parseAddress(address: string): URL {
  const isLocal = /^(?:[\w.-]*localhost|[\d.]+|\[.*])(?::\d+)?(?:[/?#]|$)/.test(address);
  const url = parseWebUrl(address.includes('://') ? address : `${isLocal ? 'http' : 'https'}://${address}`);
  if (!url?.protocol.startsWith('http')) throw new UsageError(`“${address}” is not an http or https URL.`);
  return url;
}

export async function readGivenRules({
  address,
  file,
  variables,
  headers,
}: RuleArguments): Promise<{ url?: URL; rules?: RuleFile }> {
  const url = address === undefined ? undefined : parseAddress(address);
  if (headers.length > 0 && !url) throw new UsageError('-H needs a URL, because its header goes to that origin only.');
  const request = headers.map(parseHeaderLine);
  const profiles: Profile[] = [
    ...(file === undefined ? [] : (await loadAndReport(file, variables)).profiles),
    ...(url && request.length > 0
      ? [{ name: 'Command line', rules: [{ match: matchForReach(url, 'origin'), request }] }]
      : []),
  ];
  return { url, rules: profiles.length > 0 ? ruleFileOf(profiles) : undefined };
}
