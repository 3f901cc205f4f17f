/** Each `set` is all or nothing. */
export interface StorageArea {
  get(key: string): Promise<Record<string, unknown>>;
  set(items: Record<string, unknown>): Promise<void>;
}

export interface SessionArea extends StorageArea {
  remove(keys: string | string[]): Promise<void>;
}
