import type { Engine } from '../../engines/engine.ts';
import { findTab, workableUrl } from '../../platform/tabs.ts';
import { t } from '../../protocol/translate.ts';

type ButtonState = 'unavailable' | 'ready' | 'listening';

export async function paintButton(
  { button, protectedHosts }: Engine,
  tabId: number,
  isListening: () => boolean,
): Promise<void> {
  let painted: ButtonState | undefined;
  // The tab can navigate while its button is being painted, so the result is checked until it holds.
  for (let tab = await findTab(tabId); tab; tab = await findTab(tabId)) {
    const state = !workableUrl(tab.url, protectedHosts) ? 'unavailable' : isListening() ? 'listening' : 'ready';
    if (state === painted) return;
    painted = state;
    const path = { 16: `/icons/${state}-16.png`, 32: `/icons/${state}-32.png` };
    try {
      await Promise.all([button.setIcon({ tabId, path }), button.setTitle({ tabId, title: t(`title_${state}`) })]);
    } catch (error) {
      if (await findTab(tabId)) throw error;
    }
  }
}

export async function paintBadge(
  { button }: Engine,
  profileRules: number,
  paused: boolean,
  faulty: boolean,
): Promise<void> {
  const count = profileRules > 999 ? '999+' : String(profileRules || '');
  const [text, color] = faulty ? ['!', '#b3261e'] : paused ? ['II', '#8a5a00'] : [count, '#1a5fb4'];
  await Promise.all([button.setBadgeText({ text }), button.setBadgeBackgroundColor({ color })]);
}
