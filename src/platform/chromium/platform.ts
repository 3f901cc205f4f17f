import browser from 'webextension-polyfill';
import type { Platform } from '../platform.ts';

export function createChromiumPlatform(): Platform {
  return {
    sleeps: true,
    protectedHosts: ['chromewebstore.google.com'],
    behaviour: { failsRefusedCalls: true, cookiesLaxByDefault: true },
    button: browser.action,
    storage: browser.storage.local,
    closeStorage: () => chrome.storage.local.setAccessLevel({ accessLevel: 'TRUSTED_CONTEXTS' }),
    observeOptions: ['extraHeaders'],
    readHeaders: (headers = []) =>
      headers.map(({ name, value, binaryValue }) => ({
        name,
        value: value ?? Array.from(binaryValue ?? [], (byte) => String.fromCharCode(byte)).join(''),
      })),
  };
}
