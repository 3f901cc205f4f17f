import { Refusal } from '../../shared/refusal.ts';
import type { Scope } from './scope.ts';
import type { Action } from './units.ts';

/** One browser rule, before it has a priority. */
export interface Draft {
  action: Action;
  scope: Scope;
  /** Session rules are gone after a restart, and are the only ones that can name a tab. */
  session: boolean;
}

export const LIMITS = { session: 5000, dynamic: 29_999, unsafe: 5000, regex: 1000 };

export type Quota = (drafts: Draft[]) => void;

/** Returns a function that takes room for browser rules: for all that it is given, or else for none. */
export function createQuota(): Quota {
  let used = { session: 0, dynamic: 0, unsafe: 0, regex: 0 };
  return (drafts) => {
    const next = { ...used };
    for (const { action, scope, session } of drafts) {
      next[session ? 'session' : 'dynamic']++;
      if (!session && action.type !== 'block' && action.type !== 'allow') next.unsafe++;
      if (scope.url?.filter.regexFilter) next.regex++;
    }
    if (next.regex > LIMITS.regex) throw new Refusal('noRegexQuota');
    if (next.session > LIMITS.session || next.dynamic > LIMITS.dynamic || next.unsafe > LIMITS.unsafe) {
      throw new Refusal('noQuota');
    }
    used = next;
  };
}
