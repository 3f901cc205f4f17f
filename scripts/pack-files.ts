import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from 'vite';
import manifest from '../manifest.json' with { type: 'json' };
import { shortKey } from '../src/protocol/short-key.ts';

/** The messages that this browser's `code` can ask for, under short keys, and those that the manifest names. */
function packLocale(path: string, code: string): string {
  const messages = Object.entries(JSON.parse(readFileSync(path, 'utf8')));
  // A key with an underscore may be put together at run time.
  const inCode = messages.filter(([key]) => key.includes('_') || new RegExp(`["'\`]${key}["'\`]`).test(code));
  const packed = new Map(inCode.map(([key, message]) => [shortKey(key), message]));
  if (packed.size < inCode.length) throw new Error(`Two keys in ${path} have the same short key. Rename the newer.`);
  const inManifest = messages.filter(([key]) => JSON.stringify(manifest).includes(`__MSG_${key}__`));
  return JSON.stringify(Object.fromEntries([...inManifest, ...packed]));
}

/** Makes the built locales, manifest and pages small. The sources stay readable. */
export const packFiles: Plugin = {
  name: 'pack-files',
  writeBundle({ dir = '' }, bundle) {
    const code = Object.values(bundle)
      .map((file) => (file.type === 'chunk' ? file.code : ''))
      .join();
    for (const name of Object.keys(bundle)) {
      const path = join(dir, name);
      if (name.startsWith('_locales/')) writeFileSync(path, packLocale(name, code));
      else if (name === 'manifest.json') writeFileSync(path, JSON.stringify(JSON.parse(readFileSync(path, 'utf8'))));
      else if (name.endsWith('.html')) writeFileSync(path, readFileSync(path, 'utf8').replace(/>\s+</g, '><'));
    }
  },
};
