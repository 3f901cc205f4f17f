import type { JSX } from 'preact';

const PATHS = {
  close: 'M4 4l8 8M12 4l-8 8',
  add: 'M8 3v10M3 8h10',
  edit: 'M3 13l.6-3L11 2.6 13.4 5 6 12.4z',
  delete: 'M2.5 4.5h11M6 4.5v-2h4v2M4 4.5l.7 9h6.6l.7-9',
  duplicate: 'M5.5 5.5h8v8h-8zM2.5 10.5v-8h8',
  up: 'M8 13V3M4 7l4-4 4 4',
  down: 'M8 3v10M4 9l4 4 4-4',
  clear: 'M8 2.5a5.5 5.5 0 100 11 5.5 5.5 0 000-11M4 12l8-8',
  download: 'M8 2.5v8M4.5 7L8 10.5 11.5 7M3 13.5h10',
  reveal: 'M1.5 8c3-6 10-6 13 0-3 6-10 6-13 0M8 6.5a1.5 1.5 0 100 3 1.5 1.5 0 000-3',
  undo: 'M5.5 3l-3 3 3 3M2.5 6h7.5a3.5 3.5 0 010 7H6.5',
  variable: 'M6 2.5C3 2.5 5.5 8 2.5 8c3 0 .5 5.5 3.5 5.5M10 2.5c3 0 .5 5.5 3.5 5.5-3 0-.5 5.5-3.5 5.5',
  pause: 'M5.5 3v10M10.5 3v10',
  window: 'M7 3.5H2.5v10h10V9M9.5 2.5h4v4M13.5 2.5l-6 6',
  options: 'M2 5h12M2 11h12M5.5 3v4M10.5 9v4',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
