import browser from 'webextension-polyfill';
import { activeTabId } from '../../platform/tabs.ts';
import { t } from '../../protocol/translate.ts';
import { unique } from '../../shared/collections.ts';
import type { App } from '../app.ts';
import { editingHandlers } from '../handlers/editing.ts';
import { toggleListening } from '../tabs/tab-settings.ts';

interface Command {
  content: string;
  description: string;
  run(): Promise<unknown>;
}

function commandsFor(app: App, input: string): Command[] {
  const { paused, profiles } = app.store.state;
  const pausing = (content: 'pause' | 'resume'): Command => ({
    content,
    description: t(content),
    run: () => app.enqueue(() => app.changeState({ paused: content === 'pause' })),
  });
  const commands: Command[] = [
    { content: 'listen', description: t('commandToggle'), run: async () => toggleListening(app, await activeTabId()) },
    pausing(paused ? 'resume' : 'pause'),
    ...profiles.map(({ id, name = '', enabled = true }) => ({
      content: `profile ${name}`,
      description: t(enabled ? 'omniboxProfileOff' : 'omniboxProfileOn', name),
      run: () => app.enqueue(() => editingHandlers.changeProfile(app, { id, fields: { enabled: !enabled } })),
    })),
  ];
  const typed = input.trim().toLowerCase();
  const nameOf = ({ content }: Command): string[] => [
    content.toLowerCase(),
    content.toLowerCase().replace(/^profile /, ''),
  ];
  const exact = commands.filter((command) => nameOf(command).includes(typed));
  const partial = commands.filter((command) => nameOf(command).some((name) => name.startsWith(typed)));
  return unique([...exact, ...partial]);
}

/** Chromium reads a description as markup and Firefox as text. These look-alikes are plain text in both. */
function plain(description: string): string {
  return description.replace(/[<>&]/g, (sign) => String.fromCharCode(sign.charCodeAt(0) + 0xfee0));
}

export async function suggestCommands(app: App, input: string): Promise<{ content: string; description: string }[]> {
  await app.ready;
  const [first, ...others] = commandsFor(app, input);
  browser.omnibox.setDefaultSuggestion({ description: plain(first?.description ?? t('omniboxHelp')) });
  return others.map(({ content, description }) => ({ content, description: plain(description) }));
}

export async function runCommand(app: App, input: string): Promise<void> {
  await app.ready;
  await commandsFor(app, input)[0]?.run();
}
