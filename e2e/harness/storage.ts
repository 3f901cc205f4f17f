import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { reloadExtension } from './extension.ts';

// What version 1 stored. Never edit it: every later version must open it.
export const FROZEN = JSON.parse(await readFile('e2e/fixtures/storage-v1.json', 'utf8'));

/** Runs a function on the object store that holds Firefox's data. It may return a function, for when it is done. */
export function inDatabase(tap, work, data = null) {
  return tap.run(`new Promise((done) => {
    indexedDB.open('headertap').onsuccess = ({ target: { result: database } }) => {
      const transaction = database.transaction('items', 'readwrite');
      const finish = (${work})(transaction.objectStore('items'), ${JSON.stringify(data)});
      transaction.oncomplete = () => done(finish?.());
    };
  })`);
}

const restartBackground = (tap) => (tap.isFirefox ? reloadExtension(tap) : tap.stopWorker());

/** Leaves storage as an earlier release would have, all in storage.local, and has the background read it. */
export async function plantLocalStorage(tap, data) {
  if (tap.isFirefox) await inDatabase(tap, (store) => void store.clear());
  await tap.run(() => browser.storage.local.clear());
  await tap.run((json) => browser.storage.local.set(JSON.parse(json)), JSON.stringify(data));
  await restartBackground(tap);
}

/** Replaces the stored state behind the extension's back, and has the background read it. */
export async function plantState(tap, state) {
  if (!tap.isFirefox) return plantLocalStorage(tap, { state });
  const replace = (store, state) => {
    store.clear();
    store.put(true, 'adopted');
    store.put(state, 'state');
  };
  await inDatabase(tap, replace, state);
  await restartBackground(tap);
}

export async function readLocalStorage(tap) {
  return JSON.parse(await tap.run(async () => JSON.stringify(await browser.storage.local.get(null))));
}

/** Every value in the place where this browser keeps the profiles. */
export async function storedValues(tap) {
  if (!tap.isFirefox) return Object.values(await readLocalStorage(tap));
  const json = await inDatabase(tap, (store) => {
    const all = store.getAll();
    return () => JSON.stringify(all.result.filter((value) => value !== true));
  });
  return JSON.parse(json);
}

/**
 * The names of the files in a closed browser's profile that hold a text. Firefox compresses what it stores, so the text
 * is found only if no four characters of it occur earlier in the same value, which a UUID or a time cannot promise.
 */
export async function filesHolding(tap, text) {
  const names = [];
  for (const entry of await readdir(tap.options.profile, { recursive: true, withFileTypes: true })) {
    if (entry.isFile() && (await readFile(join(entry.parentPath, entry.name))).includes(text)) names.push(entry.name);
  }
  return names;
}
