import type { StorageArea } from '../engines/storage-area.ts';
import { messageOf, Refusal } from '../rules/text.ts';

export async function write(area: StorageArea, items: Record<string, unknown>): Promise<void> {
  try {
    await area.set(items);
  } catch (error) {
    throw new Refusal('storageFull', messageOf(error));
  }
}
