import { createChromiumEngine } from '../engines/chromium/engine.ts';
import { SessionRuleHandOver } from '../engines/chromium/hand-over.ts';
import type { Engine } from '../engines/engine.ts';
import { createFirefoxEngine } from '../engines/firefox/engine.ts';
import { createChromiumPlatform } from '../platform/chromium/platform.ts';
import { createFirefoxHandOver } from '../platform/firefox/hand-over.ts';
import { createFirefoxPlatform } from '../platform/firefox/platform.ts';
import type { HandOver, Platform } from '../platform/platform.ts';

declare const TARGET_BROWSER: 'chromium' | 'firefox';

export interface BrowserParts {
  engine: Engine;
  platform: Platform;
  handOver: HandOver;
}

/** Must be called while the background script first runs. The build leaves the other browser's parts out. */
export function createBrowserParts(): BrowserParts {
  if (TARGET_BROWSER === 'firefox') {
    return { engine: createFirefoxEngine(), platform: createFirefoxPlatform(), handOver: createFirefoxHandOver() };
  }
  const handOver = new SessionRuleHandOver();
  return { engine: createChromiumEngine(() => handOver.rule), platform: createChromiumPlatform(), handOver };
}
