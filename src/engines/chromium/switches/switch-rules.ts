import type { PlacedRule } from '../../../rules/model/prepared.ts';
import { framesRule, noCacheRule } from '../../../rules/model/switches.ts';
import type { TabSwitches } from '../../engine.ts';
import { corsRules, type SwitchRule } from './cors.ts';

function framesRules(tabId: number): SwitchRule[] {
  const { response, ...frames } = framesRule(tabId);
  // A browser rule cannot take one directive out, so a policy that has frame-ancestors goes whole.
  return response.map(({ part, ...edit }) => ({
    rule: { ...frames, response: [edit] },
    extra: part ? { responseHeaders: [{ header: edit.name, values: [`*${part}*`] }] } : undefined,
  }));
}

export function switchRules({ tabId, cors, frames, noCache }: TabSwitches, rules: PlacedRule[]): SwitchRule[] {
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
