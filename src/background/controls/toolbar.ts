import browser from 'webextension-polyfill';
import type { Platform } from '../../platform/platform.ts';
import type { OpenTabs } from '../../platform/tabs.ts';
import { t } from '../../protocol/translate.ts';
import type { PlacedRule } from '../../rules/model/prepared.ts';
import type { StoredProfile } from '../../rules/model/stored.ts';
import { clip } from '../../shared/text.ts';

type ButtonState = 'unavailable' | 'ready' | 'listening';

/** The toolbar button: an icon and a title for each tab, and one badge for all. */
export class Toolbar {
  readonly #button: Platform['button'];
  readonly #openTabs: OpenTabs;
  readonly #isListening: (tabId: number) => boolean;
  #profileNames?: string;

  constructor(button: Platform['button'], openTabs: OpenTabs, isListening: (tabId: number) => boolean) {
    this.#button = button;
    this.#openTabs = openTabs;
    this.#isListening = isListening;
  }

  #titleFor(state: ButtonState): string {
    const names = state === 'unavailable' ? '' : this.#profileNames;
    return t(`title_${state}`) + (names ? `\n${t('titleProfiles', names)}` : '');
  }

  paintButton(tabId: number): Promise<void> {
    return this.#paint(tabId, (state) => {
      const path = { 16: `/icons/${state}-16.png`, 32: `/icons/${state}-32.png` };
      return Promise.all([this.#button.setIcon({ tabId, path }), this.#setTitle(state, tabId)]);
    });
  }

  /** Puts the profiles that have a rule in force into every tab's title, and the one that a navigation resets to. */
  async nameProfiles(inForce: PlacedRule[], profiles: StoredProfile[]): Promise<void> {
    const ids = new Set(inForce.map(({ id }) => id));
    const running = profiles.filter(({ rules }) => rules.some(({ id }) => ids.has(id)));
    const names = clip(running.map(({ name }) => name || t('untitled')).join(', '), 200);
    if (names === this.#profileNames) return;
    this.#profileNames = names;
    // A worker that wakes finds the titles as it left them.
    if ((await this.#button.getTitle({})) === this.#titleFor('ready')) return;
    const [tabs] = await Promise.all([browser.tabs.query({}), this.#setTitle('ready')]);
    await Promise.all(tabs.map(({ id }) => id !== undefined && this.#paint(id, (state) => this.#setTitle(state, id))));
  }

  #setTitle(state: ButtonState, tabId?: number): Promise<void> {
    return this.#button.setTitle({ tabId, title: this.#titleFor(state) });
  }

  async #paint(tabId: number, draw: (state: ButtonState) => Promise<unknown>): Promise<void> {
    const { find, workableUrl } = this.#openTabs;
    let painted: ButtonState | undefined;
    // The tab can navigate while its button is being painted, so the result is checked until it holds.
    for (let tab = await find(tabId); tab; tab = await find(tabId)) {
      const state = !workableUrl(tab.url) ? 'unavailable' : this.#isListening(tabId) ? 'listening' : 'ready';
      if (state === painted) return;
      painted = state;
      try {
        await draw(state);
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
