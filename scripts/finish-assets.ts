import type { Plugin } from 'vite';

export const NOTICES_FILE = 'THIRD-PARTY-NOTICES.md';

const POLYFILL_SECTION = /^(## webextension-polyfill - (\S+) \(MPL-2\.0\))$[\s\S]*?(?=^## )/m;

/** The MPL asks for its notice and for the way to the source (sections 3.2 and 3.4), which its bare text does not give. */
function withPolyfillNotice(notices: string): string {
  return notices.replace(
    POLYFILL_SECTION,
    `$1

This Source Code Form is subject to the terms of the Mozilla Public
License, v. 2.0. If a copy of the MPL was not distributed with this
file, You can obtain one at http://mozilla.org/MPL/2.0/.

The source of version $2, unmodified, is at https://github.com/mozilla/webextension-polyfill.

`,
  );
}

/** Completes the files that Vite and CRXJS only copy or collect. */
export const finishAssets: Plugin = {
  name: 'finish-assets',
  generateBundle: {
    order: 'post',
    handler(_options, bundle) {
      for (const file of Object.values(bundle)) {
        if (file.type !== 'asset') continue;
        const text = Buffer.from(file.source).toString();
        if (file.fileName.startsWith('_locales/')) file.source = JSON.stringify(JSON.parse(text));
        if (file.fileName === NOTICES_FILE) file.source = withPolyfillNotice(text);
      }
    },
  },
};
