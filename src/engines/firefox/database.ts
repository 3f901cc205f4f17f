import type { StorageArea } from '../storage-area.ts';

const ITEMS = 'items';

function resultOf<Result>(request: IDBRequest<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** An IndexedDB database of the extension's own origin, as keys and values. */
export async function openDatabase(): Promise<StorageArea> {
  const opening = indexedDB.open('headertap', 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore(ITEMS);
  const database = await resultOf(opening);
  return {
    get: async (key) => ({ [key]: await resultOf(database.transaction(ITEMS).objectStore(ITEMS).get(key)) }),
    set: (items) =>
      new Promise((resolve, reject) => {
        const transaction = database.transaction(ITEMS, 'readwrite');
        transaction.oncomplete = () => resolve();
        transaction.onabort = () => reject(transaction.error);
        for (const [key, value] of Object.entries(items)) transaction.objectStore(ITEMS).put(value, key);
      }),
  };
}
