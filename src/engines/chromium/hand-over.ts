import type { KeptTab } from '../../platform/storage.ts';
import type { BrowserRule } from './compile/compile.ts';

// Session rules are the only memory that outlives a reload of the extension. So the tabs travel in one, as the name
// of a host that no page has.

const PREFIX = 'kept-tabs:';

export function keptTabsRule(tabs: KeptTab[]): BrowserRule {
  const topDomains = [PREFIX + encodeURIComponent(JSON.stringify(tabs))];
  return { priority: 1, action: { type: 'allow' }, condition: { topDomains, resourceTypes: ['csp_report'] } };
}

export async function takeKeptTabs(): Promise<unknown> {
  const rules = await chrome.declarativeNetRequest.getSessionRules();
  const name = rules.flatMap(({ condition }) => condition.topDomains ?? []).find((host) => host.startsWith(PREFIX));
  return name ? JSON.parse(decodeURIComponent(name.slice(PREFIX.length))) : [];
}
