import type { Platform } from '../../platform/platform.ts';
import type { OpenTabs } from '../../platform/tabs.ts';
import { t } from '../../protocol/translate.ts';
import type { PlacedRule } from '../../rules/model/prepared.ts';

type ButtonState = 'unavailable' | 'ready' | 'listening';

/** The toolbar button: an icon and a title for each tab, and one badge for all. */
export class Toolbar {
  readonly #button: Platform['button'];
  readonly #openTabs: OpenTabs;
  readonly #isListening: (tabId: number) => boolean;

  constructor(button: Platform['button'], openTabs: OpenTabs, isListening: (tabId: number) => boolean) {
    this.#button = button;
    this.#openTabs = openTabs;
    this.#isListening = isListening;
  }

  async paintButton(tabId: number): Promise<void> {
    const { find, workableUrl } = this.#openTabs;
    const button = this.#button;
    let painted: ButtonState | undefined;
    // The tab can navigate while its button is being painted, so the result is checked until it holds.
    for (let tab = await find(tabId); tab; tab = await find(tabId)) {
      const state = !workableUrl(tab.url) ? 'unavailable' : this.#isListening(tabId) ? 'listening' : 'ready';
      if (state === painted) return;
      painted = state;
      const path = { 16: `/icons/${state}-16.png`, 32: `/icons/${state}-32.png` };
      try {
        await Promise.all([button.setIcon({ tabId, path }), button.setTitle({ tabId, title: t(`title_${state}`) })]);
      } catch (error) {
        if (await find(tabId)) throw error;
      }
    }
  }

  async paintBadge(inForce: PlacedRule[], paused: boolean, faulty: boolean): Promise<void> {
    const profileRules = inForce.filter(({ tabId }) => tabId === undefined).length;
    const count = profileRules > 999 ? '999+' : String(profileRules || '');
    const [text, color] = faulty ? ['!', '#b3261e'] : paused ? ['II', '#8a5a00'] : [count, '#1a5fb4'];
    await Promise.all([this.#button.setBadgeText({ text }), this.#button.setBadgeBackgroundColor({ color })]);
  }
}
