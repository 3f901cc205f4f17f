import { createStamper, type Stamps } from '../rules/edit/template.ts';
import { placeRules } from '../rules/model/placement.ts';
import type { StoredProfile } from '../rules/model/stored.ts';
import { type BrowserRule, compile, toBrowserRule } from './chromium/compile/compile.ts';
import type { RulesInForce } from './engine.ts';
import { assess } from './firefox/support.ts';

export interface DryRun extends RulesInForce {
  /** The declarativeNetRequest rules that a prepared copy starts on, so none that expires, and their template values. */
  browserRules: BrowserRule[];
  stamps: Stamps;
}

/** What a browser would make of some profiles, worked out without the browser. */
export function dryRun(browser: 'chromium' | 'firefox', profiles: StoredProfile[]): DryRun {
  const placement = placeRules(profiles, [], false);
  const { stamps, stampOf } = createStamper();
  // A prepared copy's files hold the secrets that it was given, so its static rules need not leave them out.
  const { rules, verdicts, compiledRules } =
    browser === 'chromium'
      ? compile({ rules: placement.rules.map((rule) => ({ ...rule, holdsSecret: false })), tabs: [] }, stampOf)
      : {
          rules: placement.rules,
          verdicts: placement.rules.map((rule) => [rule.id, assess(rule)] as const),
          compiledRules: [],
        };
  return {
    rules,
    stamps,
    verdicts: new Map([...placement.verdicts, ...verdicts]),
    browserRules: compiledRules.filter(({ session }) => !session).map(toBrowserRule),
  };
}
