import { messageOf, Refusal } from '../shared/refusal.ts';

/** Each `set` is all or nothing. */
export interface StorageArea {
  get(key: string): Promise<Record<string, unknown>>;
  set(items: Record<string, unknown>): Promise<void>;
}

export interface SessionArea extends StorageArea {
  remove(keys: string | string[]): Promise<void>;
}

export async function write(area: StorageArea, items: Record<string, unknown>): Promise<void> {
  try {
    await area.set(items);
  } catch (error) {
    throw new Refusal('storageFull', messageOf(error));
  }
}
