import type { PlacedRule } from '../../../rules/model/prepared.ts';
import { framesRule, noCacheRule } from '../../../rules/model/switches.ts';
import type { TabSwitches } from '../../engine.ts';
import { corsRules, type SwitchRule } from './cors.ts';
import { twinsOf } from './workers.ts';

function framesRules(tabId: number): SwitchRule[] {
  const { response, ...frames } = framesRule(tabId);
  // A browser rule cannot take one directive out, so a policy that has frame-ancestors goes whole.
  return response.map(({ part, ...edit }) => ({
    rule: { ...frames, response: [edit] },
    extra: part ? { responseHeaders: [{ header: edit.name, values: [`*${part}*`] }] } : undefined,
  }));
}

function ownRules({ tabId, cors, frames, noCache }: TabSwitches, rules: PlacedRule[]): SwitchRule[] {
  return [
    ...(noCache ? [{ rule: noCacheRule(tabId) }] : []),
    ...(frames ? framesRules(tabId) : []),
    ...(cors
      ? corsRules(
          tabId,
          cors,
          rules.filter((rule) => (rule.tabId ?? tabId) === tabId),
        )
      : []),
  ];
}

export function switchRules(tab: TabSwitches, rules: PlacedRule[]): SwitchRule[] {
  const { workerSite } = tab;
  if (!workerSite) return ownRules(tab, rules);
  // A worker loads no frames, and asks in the name of its own origin alone.
  const forWorkers = { ...tab, frames: false, cors: tab.cors?.filter(({ origin }) => origin === workerSite.origin) };
  const twins = ownRules(forWorkers, rules).flatMap(({ rule, extra }) =>
    twinsOf(rule, workerSite).map((twin) => ({ rule: twin, extra })),
  );
  return [...ownRules(tab, rules), ...twins];
}
