function sortKeys(_key: string, value: unknown): unknown {
  if (value === null || typeof value !== 'object' || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** JSON with sorted keys: equal data gives equal text, although browser storage reorders keys. */
export function canonical(value: unknown): string {
  return JSON.stringify(value ?? null, sortKeys);
}

export function sameData(a: unknown, b: unknown): boolean {
  return canonical(a) === canonical(b);
}
