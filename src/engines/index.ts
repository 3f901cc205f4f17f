import { createChromiumEngine } from './chromium/engine.ts';
import { MANAGED_BY_CHROMIUM } from './chromium/support.ts';
import type { Engine } from './engine.ts';
import { createFirefoxEngine } from './firefox/engine.ts';
import { MANAGED_BY_FIREFOX } from './firefox/support.ts';
import type { ManagedHeaders } from './managed-headers.ts';

declare const TARGET_BROWSER: 'chromium' | 'firefox';

/** Must be called while the background script first runs. The build leaves the other browser's engine out. */
export function createEngine(): Engine {
  return TARGET_BROWSER === 'firefox' ? createFirefoxEngine() : createChromiumEngine();
}

export function managedHeaders(): ManagedHeaders[] {
  return TARGET_BROWSER === 'firefox' ? MANAGED_BY_FIREFOX : MANAGED_BY_CHROMIUM;
}
