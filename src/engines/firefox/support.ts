import { commonCaveats } from '../../rules/caveats.ts';
import type { PreparedRule, Verdict } from '../../rules/model.ts';
import { text } from '../../rules/text.ts';

/** Blocking webRequest can do all that a rule can say, so no rule is unsupported. */
export function assess(rule: PreparedRule): Verdict {
  const messages = commonCaveats(rule);
  if (rule.response.some(({ key }) => key === 'cache-control')) messages.push(text('caveatFirefoxCache'));
  return { state: 'active', messages };
}
