import { type Header, toByteString, valuesOf } from '../../shared/http.ts';
import type { Exchange } from './exchange.ts';

/** The log has no bodies, and a length without its body would leave the server waiting. */
function replayable(headers: Header[]): Header[] {
  return headers.filter(({ name }) => !/^(?::|content-length$)/i.test(name));
}

function quote(word: string): string {
  return `'${word.replaceAll("'", String.raw`'\''`)}'`;
}

/** A cURL command for a POSIX shell. */
export function toCurl({ url, method, request }: Exchange): string {
  return [
    // Without --globoff, cURL would expand brackets and braces in the URL.
    `curl --globoff ${quote(url)}`,
    ...(method === 'GET' ? [] : [method === 'HEAD' ? '--head' : `-X ${quote(method)}`]),
    ...replayable(request).map(({ name, value }) => `-H ${quote(value ? `${name}: ${value}` : `${name};`)}`),
    ...(valuesOf(request, 'accept-encoding').length > 0 ? ['--compressed'] : []),
  ].join(' \\\n  ');
}

export function toFetch({ url, method, request }: Exchange): string {
  // A list of pairs keeps repeated names, and fetch takes a value as bytes.
  const headers = replayable(request).map(({ name, value }) => `    ${JSON.stringify([name, toByteString(value)])},\n`);
  return `fetch(${JSON.stringify(url)}, {\n  method: ${JSON.stringify(method)},\n  headers: [\n${headers.join('')}  ],\n});`;
}
