import type { Rule } from './schema.ts';

/** What to call a rule that may have no name. Header values stay out of it, since they may be secrets. */
export function labelOf({ name, request = [], response = [], block, redirect }: Rule): string {
  if (name) return name;
  if (redirect) return `→ ${redirect.url ?? redirect.origin ?? ''}`;
  return block ? '⊘' : [...request, ...response].map((edit) => edit.name).join(', ') || '…';
}
