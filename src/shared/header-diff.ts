import { groupBy, unique } from './collections.ts';
import type { Header } from './http.ts';

export interface HeaderChange {
  name: string;
  change: 'same' | 'added' | 'changed' | 'removed';
  before?: string;
  after?: string;
}

/** Compares two header lists line by line, keeping repeated headers apart. */
export function diffHeaders(before: Header[], after: Header[]): HeaderChange[] {
  const keyOf = ({ name }: Header): string => name.toLowerCase();
  const [old, fresh] = [groupBy(before, keyOf), groupBy(after, keyOf)];
  return unique([...old.keys(), ...fresh.keys()]).flatMap((key) => {
    const gone = [...(old.get(key) ?? [])];
    const rows = (fresh.get(key) ?? []).map(({ name, value }): HeaderChange => {
      const twin = gone.findIndex((header) => header.value === value);
      if (twin < 0) return { name, change: 'added', after: value };
      gone.splice(twin, 1);
      return { name, change: 'same', before: value, after: value };
    });
    const cookieName = (value = ''): string | undefined => (key === 'set-cookie' ? value.split('=', 1)[0] : undefined);
    for (const { name, value } of gone) {
      const successor = rows.find((row) => row.change === 'added' && cookieName(row.after) === cookieName(value));
      if (successor) Object.assign(successor, { change: 'changed', before: value });
      else rows.push({ name, change: 'removed', before: value });
    }
    return rows;
  });
}
