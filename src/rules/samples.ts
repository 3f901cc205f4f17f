import { parseWebUrl } from './hosts.ts';
import type { PlacedRule, RequestFacts } from './model.ts';
import type { Pattern } from './patterns.ts';
import { has, rangesOf, singleOf } from './regex/charset.ts';
import type { Tree } from './regex/tree.ts';
import { substituteGroups } from './routes.ts';

function sampleOf(tree: Tree): string {
  if (tree.kind === 'set') {
    const code = [120, 49].find((preferred) => has(tree.set, preferred)) ?? rangesOf(tree.set).at(-1)?.[1] ?? 120;
    return singleOf(tree.set) ?? String.fromCharCode(code);
  }
  if (tree.kind === 'sequence') return tree.items.map(sampleOf).join('');
  if (tree.kind === 'choice') return tree.items.slice(0, 1).map(sampleOf).join('');
  if (tree.kind === 'repeat') return sampleOf(tree.item).repeat(tree.min || Number(tree.max === Infinity));
  return tree.kind === 'group' ? sampleOf(tree.item) : '';
}

function sampleAddresses(pattern: Pattern): string[] {
  if ('host' in pattern) return [`http://${pattern.host.name}:${pattern.host.port ?? 80}/`];
  const sample = sampleOf(pattern.tree);
  return [sample, sample.replace(/^x(?=:\/\/)/, 'http'), `http://example.com/${sample}`];
}

function startingPoints({ route, urls }: PlacedRule): URL[] {
  const target = route && 'url' in route ? [substituteGroups(route.url, () => 'x')] : [];
  return [...urls.flatMap(sampleAddresses), ...target].flatMap((address) => parseWebUrl(address) ?? []);
}

/** Requests made from a redirect's patterns and its target, on which to try it. Not all of them need match. */
export function sampleRequests(rule: PlacedRule): RequestFacts[] {
  const [pageHost] = rule.pageHosts;
  const page = pageHost && parseWebUrl(`http://${pageHost.name}:${pageHost.port ?? 80}/`);
  const type = rule.types.find((name) => name !== 'websocket') ?? 'main_frame';
  return startingPoints(rule).map((url) => ({ url, type, page, method: rule.methods[0] ?? 'GET', tabId: rule.tabId }));
}
