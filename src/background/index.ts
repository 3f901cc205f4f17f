import browser, { type Runtime } from 'webextension-polyfill';
import { createEngine } from '../engines/index.ts';
import { activeTabId, findTab } from '../platform/tabs.ts';
import { App } from './app.ts';
import { announceInstall, setUpBrowser } from './controls/menu.ts';
import { runCommand, suggestCommands } from './controls/omnibox.ts';
import { answer } from './handlers/dispatch.ts';
import { notifyStateChanged } from './notices.ts';
import { toggleListening } from './tabs/tab-settings.ts';

const app = new App(createEngine());

browser.runtime.onMessage.addListener(
  (message: unknown, sender: Runtime.MessageSender, respond: (reply: unknown) => void) => {
    answer(app, message, sender).then(respond);
    return true as const;
  },
);
browser.runtime.onInstalled.addListener(announceInstall);
// Chromium starts the worker along with the browser only if this event has a listener.
browser.runtime.onStartup.addListener(() => app.ready);

browser.commands.onCommand.addListener(async (_command, tab) => toggleListening(app, tab?.id ?? (await activeTabId())));
browser.contextMenus.onClicked.addListener(async (_info, tab) =>
  toggleListening(app, tab?.id ?? (await activeTabId())),
);
browser.omnibox.onInputChanged.addListener((input, suggest) => suggestCommands(app, input).then(suggest));
browser.omnibox.onInputEntered.addListener((input) => runCommand(app, input));

browser.permissions.onAdded.addListener(notifyStateChanged);
browser.permissions.onRemoved.addListener(notifyStateChanged);

browser.tabs.onRemoved.addListener((tabId) => app.enqueue(() => app.releaseTab(tabId)));
browser.tabs.onReplaced.addListener((addedId, removedId) => app.enqueue(() => app.replaceTab(addedId, removedId)));
browser.tabs.onCreated.addListener(({ id }) => id !== undefined && app.ready.then(() => app.paint(id)));
// A navigation resets the button to "ready". Only the pages that need another state have to wake the worker.
browser.webNavigation.onCommitted.addListener(
  ({ tabId, frameId }) => frameId === 0 && app.ready.then(() => app.paint(tabId)),
  { url: [{ urlMatches: '^(?:[^h]|h[^t])' }, ...app.engine.protectedHosts.map((hostSuffix) => ({ hostSuffix }))] },
);

app.ready.then(async (isFirstStart) => {
  // A worker that was stopped while it released a closed tab does not get that event again.
  for (const tabId of [...app.tabs.all.keys()])
    await app.enqueue(async () => (await findTab(tabId)) ?? app.releaseTab(tabId));
  if (isFirstStart) await setUpBrowser(app);
});
