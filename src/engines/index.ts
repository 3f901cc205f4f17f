import { createChromiumEngine } from './chromium/engine.ts';
import type { Engine } from './engine.ts';
import { createFirefoxEngine } from './firefox/engine.ts';

declare const TARGET_BROWSER: 'chromium' | 'firefox';

/** Must be called while the background script first runs. The build leaves the other browser's engine out. */
export function createEngine(): Engine {
  return TARGET_BROWSER === 'firefox' ? createFirefoxEngine() : createChromiumEngine();
}
