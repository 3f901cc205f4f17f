import type { JSX } from 'preact';
import { escapeRegex } from '../../rules/regex/escape.ts';

export function Highlight({ text, query }: { text: string; query: string }): JSX.Element {
  const pieces = query.trim() ? text.split(new RegExp(`(${escapeRegex(query.trim())})`, 'i')) : [text];
  return <>{pieces.map((piece, index) => (index % 2 ? <mark key={index}>{piece}</mark> : piece))}</>;
}
