import { MAX_RULES } from './limits.ts';
import { prepareRule } from './prepare.ts';
import type { PlacedRule } from './prepared.ts';
import type { Rule } from './schema.ts';

export type SwitchName = 'cors' | 'frames' | 'noCache';

export function isSwitch(id: string): id is SwitchName {
  return id === 'cors' || id === 'frames' || id === 'noCache';
}

export const CORS_HEADER = /^access-control-(?:allow-|expose-|max-age)/;

/** A tab's switch as a rule. It comes after the tab's own rules, and its id is the switch's name. */
export function switchRule(name: SwitchName, tabId: number, rule: Rule): PlacedRule {
  return { ...prepareRule(rule).rule, id: name, label: name, order: 2 * MAX_RULES, tabId };
}

export function noCacheRule(tabId: number): PlacedRule {
  const request = ['Cache-Control', 'Pragma'].map((name) => ({ name, value: 'no-cache' }));
  return switchRule('noCache', tabId, { request });
}

export function framesRule(tabId: number): PlacedRule {
  return switchRule('frames', tabId, {
    match: { types: ['sub_frame', 'object'] },
    response: [
      { op: 'remove', name: 'X-Frame-Options' },
      { op: 'remove', name: 'Content-Security-Policy', part: 'frame-ancestors' },
    ],
  });
}
