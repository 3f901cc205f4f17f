import type { ManifestV3Export } from '@crxjs/vite-plugin';
import source from '../manifest.json' with { type: 'json' };
import project from '../package.json' with { type: 'json' };

/** Each browser's share of manifest.json, in the Manifest V3 form that the build plugin reads. */
export function manifestFor(browser: 'chromium' | 'firefox'): ManifestV3Export {
  const { minimum_chrome_version, browser_specific_settings, content_scripts, ...common } = source;
  const without = (unused: string): string[] => source.permissions.filter((name) => name !== unused);
  const own =
    browser === 'chromium'
      ? { minimum_chrome_version, permissions: without('webRequestBlocking') }
      : {
          browser_specific_settings,
          content_scripts,
          permissions: without('declarativeNetRequest'),
          background: { scripts: [source.background.service_worker], type: 'module' },
        };
  return { ...common, version: project.version, ...own } as ManifestV3Export;
}

/** Under Manifest V3, Firefox does not let webRequest edit CORS, CSP or frame headers. */
export function toManifestV2(manifest: chrome.runtime.ManifestV3): object {
  const { action, host_permissions: hosts = [], permissions = [], background, commands, ...rest } = manifest;
  const { _execute_action: openPopup, ...otherCommands } = commands ?? {};
  return {
    ...rest,
    manifest_version: 2,
    browser_action: { ...action, default_area: 'navbar' },
    permissions: [...permissions, ...hosts],
    background: { ...background, persistent: true },
    commands: { ...otherCommands, _execute_browser_action: openPopup },
    content_security_policy: manifest.content_security_policy?.extension_pages,
  };
}
