import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { LogRow } from '../../protocol/log.ts';
import { t } from '../../protocol/translate.ts';
import { Highlight } from '../shared/controls.tsx';
import { Icon } from '../shared/icon.tsx';
import { masked } from '../shared/masking.tsx';
import { usePage } from '../shared/workspace.ts';
import { outcomeOf, statusNoteOf, typeName } from './request-labels.ts';
import { selectRequest, useInspector } from './store.ts';

// Only the rows in view are drawn, which takes a fixed height. inspector.css has the same one.
const ROW_HEIGHT = 24;
const SPARE_ROWS = 10;

function Row({
  row,
  top,
  selected,
  query,
  pageHost,
  isUnderCall,
}: {
  row: LogRow;
  top: number;
  selected: boolean;
  query: string;
  pageHost: string;
  /** A preflight, whose call in the row above has the address and the reason. */
  isUnderCall: boolean;
}): JSX.Element {
  const { id, method, type, duration, failed, problem, edited, found } = row;
  const address = masked(row.url);
  const [, host = '', rest = address] = /^\w+:\/\/([^/]*)(.*)/.exec(address) ?? [];
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: the list handles the keys
    <div
      id={`request-${id}`}
      role="option"
      tabIndex={-1}
      aria-selected={selected}
      class={isUnderCall ? 'request preflight' : failed ? 'request failed' : 'request'}
      style={{ top: `${top}px` }}
      title={problem ? `${address}\n${problem.message}` : address}
      onClick={() => selectRequest(id)}
    >
      <span class="edited">
        {edited && (
          <span role="img" aria-label={t('edited')} title={t('edited')}>
            <Icon name="edit" />
          </span>
        )}
      </span>
      <span class="clip">{method}</span>
      <span>{outcomeOf(row, isUnderCall ? undefined : problem?.code)}</span>
      <span class="address">
        {isUnderCall ? (
          <span class="clip">↳ {t('preflightLabel')}</span>
        ) : (
          <>
            {(query || host !== pageHost) && (
              <span class="clip dim host">
                <Highlight text={host} query={query} />
              </span>
            )}
            <span class="clip">
              <Highlight text={rest} query={query} />
            </span>
          </>
        )}
        {found && <mark class="clip">{found}</mark>}
        {!isUnderCall && <span class="clip reason wide">{statusNoteOf(row, problem?.code)}</span>}
      </span>
      <span class="clip dim wide">{typeName(type)}</span>
      <span class="dim wide time">
        {duration === undefined
          ? ''
          : duration < 1000
            ? `${Math.round(duration)} ms`
            : `${(duration / 1000).toFixed(1)} s`}
      </span>
    </div>
  );
}

export function RequestList({ rows }: { rows: LogRow[] }): JSX.Element {
  const { selectedId, query, tab } = useInspector();
  usePage();
  const box = useRef<HTMLDivElement>(null);
  const followsEnd = useRef(false);
  const [scrollTop, setScrollTop] = useState(0);
  const lines = rows.flatMap((row) =>
    row.startsPage && tab?.preserveLog ? [{ row, isMarker: true }, { row }] : [{ row, isMarker: false }],
  );
  const first = Math.max(0, Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS);
  const visible = lines.slice(first, first + Math.ceil(Math.max(innerHeight, 600) / ROW_HEIGHT) + 2 * SPARE_ROWS);
  const pageHost = tab?.url ? new URL(tab.url).host : '';

  useLayoutEffect(() => {
    if (followsEnd.current && selectedId === undefined) box.current?.scrollTo(0, box.current.scrollHeight);
  }, [rows.at(-1)?.id]);

  function onScroll({ currentTarget: list }: { currentTarget: HTMLElement }): void {
    followsEnd.current = list.scrollTop > 0 && list.scrollTop + list.clientHeight >= list.scrollHeight - ROW_HEIGHT;
    setScrollTop(list.scrollTop);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1, PageDown: 15, PageUp: -15, End: rows.length, Home: -rows.length }[
      event.key
    ];
    const row =
      step && rows[Math.max(0, Math.min(rows.length - 1, rows.findIndex(({ id }) => id === selectedId) + step))];
    const list = box.current;
    if (!row || !list) return;
    event.preventDefault();
    list.focus();
    selectRequest(row.id);
    const top = lines.findLastIndex((line) => line.row === row) * ROW_HEIGHT;
    list.scrollTop = Math.min(top, Math.max(list.scrollTop, top + ROW_HEIGHT - list.clientHeight));
  }

  const active = visible.some(({ row }) => row.id === selectedId) ? `request-${selectedId}` : undefined;
  return (
    <div
      ref={box}
      class="requests"
      role="listbox"
      tabIndex={0}
      aria-label={t('requests')}
      aria-activedescendant={active}
      onScroll={onScroll}
      onKeyDown={onKeyDown}
    >
      <div style={{ height: `${lines.length * ROW_HEIGHT}px` }}>
        {visible.map(({ row, isMarker }, index) => {
          const top = (first + index) * ROW_HEIGHT;
          return isMarker ? (
            <div key={`page-${row.id}`} class="marker clip" aria-hidden="true" style={{ top: `${top}px` }}>
              {t('navigated', masked(row.url))}
            </div>
          ) : (
            <Row
              key={row.id}
              row={row}
              top={top}
              selected={row.id === selectedId}
              query={query}
              pageHost={pageHost}
              isUnderCall={row.callId !== undefined && lines[first + index - 1]?.row.id === row.callId}
            />
          );
        })}
      </div>
    </div>
  );
}
