import { hideUrlCredentials } from './credentials.ts';
import type { Rule } from './schema.ts';

/** What to call a rule that may have no name. Header values and a target's credentials stay out of it. */
export function labelOf({ name, request = [], response = [], block, redirect }: Rule): string {
  if (name) return name;
  if (redirect) return `→ ${hideUrlCredentials(redirect.url ?? redirect.origin ?? '', '…')}`;
  return block ? '⊘' : [...request, ...response].map((edit) => edit.name).join(', ') || '…';
}
