import { crx } from '@crxjs/vite-plugin';
import { defineConfig, type Plugin } from 'vite';
import { finishAssets, NOTICES_FILE } from './scripts/finish-assets.ts';
import { manifestFor, toManifestV2 } from './scripts/manifests.ts';

// `vite build --mode chromium` or `--mode firefox`.
export default defineConfig(({ mode }) => {
  const browser = mode === 'firefox' ? 'firefox' : 'chromium';
  const finishManifest = {
    name: 'finish-manifest',
    enforce: 'post',
    // A page could detect the extension by fetching a web-accessible resource.
    renderCrxManifest: ({ web_accessible_resources: _none, ...manifest }: chrome.runtime.ManifestV3): object =>
      browser === 'firefox' ? toManifestV2(manifest) : manifest,
  } as Plugin;
  return {
    plugins: [
      crx({ manifest: manifestFor(browser), browser: browser === 'firefox' ? 'firefox' : 'chrome' }),
      finishManifest,
      finishAssets,
    ],
    define: { TARGET_BROWSER: JSON.stringify(browser) },
    logLevel: 'warn',
    build: {
      outDir: `dist/${browser}`,
      target: ['chrome145', 'firefox140'],
      modulePreload: false,
      license: { fileName: NOTICES_FILE },
      rolldownOptions: {
        // It stays a file of its own, which `prepareExtension` replaces.
        external: ['#built-in'],
        output: { paths: { '#built-in': '/built-in.js' } },
      },
    },
  };
});
