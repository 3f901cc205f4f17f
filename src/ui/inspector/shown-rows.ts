import type { LogRow } from '../../protocol/log.ts';

interface Filters {
  type: string;
  editedOnly: boolean;
  failedOnly?: boolean;
}

/** The requests that pass the filters, each as its row and then its preflight's. The two pass or fail as one. */
function passingCalls(rows: LogRow[], { type, editedOnly, failedOnly }: Filters): LogRow[][] {
  const ids = new Set(rows.map(({ id }) => id));
  const calls = new Map<number, LogRow[]>();
  const preflights: [number, LogRow][] = [];
  for (const row of rows) {
    // A search, or a full log, can leave a preflight without its call.
    if (row.callId !== undefined && ids.has(row.callId)) preflights.push([row.callId, row]);
    else calls.set(row.id, [row]);
  }
  for (const [callId, row] of preflights) calls.get(callId)?.push(row);
  return [...calls.values()].filter(
    (call) =>
      (!type || call.some((row) => row.type === type)) &&
      (!editedOnly || call.some((row) => row.edited)) &&
      (!failedOnly || call.some((row) => row.failed)),
  );
}

export function shownRows(rows: LogRow[], filters: Filters): LogRow[] {
  return passingCalls(rows, filters).flat();
}

export function countFailed(rows: LogRow[], filters: Filters): number {
  return passingCalls(rows, { ...filters, failedOnly: true }).length;
}
