import { expect as base } from '@playwright/test';

/** Playwright's own pauses between tries grow to a second, where most conditions here come true in a tenth of that. */
export const INTERVALS = [10, 20, 40, 60, 100, 100, 100, 200];

function poll(read, options = {}) {
  return base.poll(read, { intervals: INTERVALS, ...(typeof options === 'string' ? { message: options } : options) });
}

// The configuration can set the pauses of `toPass`, but not those of `poll`.
export const expect = new Proxy(base, { get: (target, key) => (key === 'poll' ? poll : target[key]) });
