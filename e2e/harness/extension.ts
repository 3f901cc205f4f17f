import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import manifest from '../../manifest.json' with { type: 'json' };
import { expect } from './expect.ts';
import { installInFirefox } from './launch.ts';

/** Runs a function on chrome://extensions, where `chrome.developerPrivate` does what that page's controls do. */
export async function onExtensionsPage(tap, work) {
  const page = await tap.browser.newPage();
  await page.goto('chrome://extensions');
  await page.evaluate(work, new URL(tap.origin).host);
  await page.close();
}

export async function reloadExtension(tap) {
  // Outside developer mode, Chromium leaves a reloaded unpacked extension disabled.
  if (!tap.isFirefox)
    await onExtensionsPage(tap, () => chrome.developerPrivate.updateProfileConfiguration({ inDeveloperMode: true }));
  await tap.run(() => Object.assign(window, { stale: true }).stale);
  await tap.run(() => void setTimeout(() => browser.runtime.reload()));
  // The reload closes the extension's pages, or empties them.
  await expect
    .poll(() => Promise.race([tap.run(() => window.stale).catch(() => undefined), delay(1000)]))
    .toBeUndefined();
  await tap.connect();
}

/** Raises the version of the copy that the browser was started with, and loads it over the old one. */
export async function updateExtension(tap) {
  const { extension, profile } = tap.options;
  const path = join(extension, 'manifest.json');
  await writeFile(path, JSON.stringify({ ...JSON.parse(await readFile(path, 'utf8')), version: '99.0.0' }));
  if (!tap.isFirefox) return reloadExtension(tap);
  await installInFirefox(tap.browser, extension, profile);
  await tap.connect();
}

/** Restarts the browser, with a permanently installed extension allowed in private windows. */
export async function allowPrivateWindows(tap, options) {
  if (!tap.isFirefox) {
    await onExtensionsPage(tap, (extensionId) =>
      chrome.developerPrivate.updateExtensionConfiguration({ extensionId, incognitoAccess: true }),
    );
    return tap.restart(options);
  }
  const { profile } = tap.options;
  const allowed = { permissions: ['internal:privateBrowsingAllowed'], origins: [] };
  await tap.browser.close();
  await writeFile(
    join(profile, 'extension-preferences.json'),
    JSON.stringify({ [manifest.browser_specific_settings.gecko.id]: allowed }),
  );
  await rm(join(profile, 'startupCache'), { recursive: true, force: true });
  await tap.launch({ installed: true, ...options });
}
