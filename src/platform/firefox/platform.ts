import browser from 'webextension-polyfill';
import type { Platform } from '../platform.ts';
import { createFirefoxStorage } from './storage.ts';
import { readHeaders } from './wire-headers.ts';

export function createFirefoxPlatform(): Platform {
  return {
    sleeps: false,
    protectedHosts: ['addons.mozilla.org', 'accounts.firefox.com', 'support.mozilla.org'],
    behaviour: { failsRefusedCalls: false, cookiesLaxByDefault: false },
    button: browser.browserAction,
    storage: createFirefoxStorage(),
    observeOptions: [],
    readHeaders,
  };
}
