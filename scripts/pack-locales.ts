import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from 'vite';
import manifest from '../manifest.json' with { type: 'json' };
import { shortKey } from '../src/protocol/short-key.ts';

function pack(path: string): string {
  const messages = Object.entries(JSON.parse(readFileSync(path, 'utf8')));
  const packed = new Map(messages.map(([key, message]) => [shortKey(key), message]));
  if (packed.size < messages.length) throw new Error(`Two keys in ${path} have the same short key. Rename the newer.`);
  const inManifest = messages.filter(([key]) => JSON.stringify(manifest).includes(`__MSG_${key}__`));
  return JSON.stringify(Object.fromEntries([...inManifest, ...packed]));
}

/** Writes the locales without spaces and under short keys. The sources stay readable. */
export const packLocales: Plugin = {
  name: 'pack-locales',
  writeBundle({ dir = '' }, bundle) {
    for (const path of Object.keys(bundle))
      if (path.startsWith('_locales/')) writeFileSync(join(dir, path), pack(path));
  },
};
