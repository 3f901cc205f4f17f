import { launch } from '../browsers/launch.ts';
import { hasDisplay } from '../browsers/settings.ts';
import type { BrowserName } from '../types.ts';
import { type RuleArguments, readGivenRules } from './given-rules.ts';
import { print } from './terminal.ts';

export interface OpenOptions {
  browser: BrowserName;
  headless: boolean;
  profile?: string;
}

export async function open(given: RuleArguments, { browser, headless, profile }: OpenOptions): Promise<number> {
  const { url, rules } = await readGivenRules(given);
  const hidden = headless || !hasDisplay();
  const session = await launch({ browser, profile, url: url?.href ?? 'about:blank', headless: hidden, rules });
  print(`HeaderTap is running in ${browser}${hidden ? ', headless' : ''}. Press Ctrl+C to stop.`);
  if (url && given.headers.length > 0) print(`The -H headers go to ${url.origin} and its WebSockets only.`);
  await session.ended;
  return 0;
}
