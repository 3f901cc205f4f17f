import { isCredential } from './credentials.ts';
import { isRedirect } from './matching.ts';
import type { PreparedRule } from './model.ts';
import { domainsOf } from './patterns.ts';
import { type Text, text } from './text.ts';

/** What the user should know about a rule, in any browser. A rule confined to one tab still reaches every host. */
export function commonCaveats(rule: PreparedRule): Text[] {
  if (isRedirect(rule)) return [text('caveatRedirect')];
  if (!rule.route && rule.request.length + rule.response.length === 0) return [text('caveatNoEdits')];
  const secret = rule.request.find(({ op, name, value }) => op !== 'remove' && value && isCredential(name, value));
  return secret && !domainsOf(rule.urls) ? [text('caveatCredential', secret.name)] : [];
}
