import type { ViolationStore } from './page-functions.ts';

// Firefox only. It keeps no list of what a page's Content-Security-Policy has stopped, as Chromium does. This one stays
// in the page's process, where `reportOnPage` reads it if the tab listens.
const MAX_KEPT = 50;
const violations: ViolationStore['violations'] = [];
Object.assign(globalThis, { violations } satisfies ViolationStore);

addEventListener(
  'securitypolicyviolation',
  ({ isTrusted, blockedURI: blockedURL, effectiveDirective, disposition }) => {
    if (isTrusted && violations.push({ blockedURL, effectiveDirective, disposition }) > MAX_KEPT) violations.shift();
  },
  true,
);
