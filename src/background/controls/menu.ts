import browser, { type Runtime } from 'webextension-polyfill';
import builtIn from '#built-in';
import { t } from '../../protocol/translate.ts';

export async function createMenu(): Promise<void> {
  await browser.contextMenus.removeAll();
  browser.contextMenus.create({
    id: 'toggle-listening',
    title: t('menuToggle'),
    contexts: ['page', 'frame', 'link', 'image', 'selection', 'editable'],
    documentUrlPatterns: ['http://*/*', 'https://*/*', 'file:///*'],
  });
}

export async function announceInstall({ reason }: Runtime.OnInstalledDetailsType): Promise<void> {
  if (builtIn || (reason !== 'install' && reason !== 'update')) return;
  await browser.notifications.create(reason, {
    type: 'basic',
    iconUrl: browser.runtime.getURL('icons/ready-128.png'),
    title: t(`notify_${reason}`, browser.runtime.getManifest().version),
    message: t('notifyHint'),
  });
}
