import { valuesOf } from '../../shared/http.ts';
import type { Text } from '../../shared/text.ts';
import { asText, bodyOf, caveatLines } from './body.ts';
import type { Exchange } from './exchange.ts';
import { replayedHeaders } from './replayed-headers.ts';

const PRINTF_ESCAPES: Record<string, string> = { '\r': '\\r', '\n': '\\n', '\t': '\\t', '%': '%%', '\\': '\\\\' };
const SOCKET_OPTIONS = ['--http1.1', "-H 'Connection: Upgrade'", "-H 'Upgrade: websocket'"];

function quote(word: string): string {
  return `'${word.replaceAll("'", String.raw`'\''`)}'`;
}

/** A leading dash would be taken for an option. */
function printf(bytes: string): string {
  const escaped = bytes.replace(
    /^-|[^ -~]|['%\\]/g,
    (byte) => PRINTF_ESCAPES[byte] ?? `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`,
  );
  return `printf '${escaped}'`;
}

/** No argument holds a NUL, and clipboards and terminals alter other control characters, so those go through a pipe. */
function sendBody(bytes: string): { pipe?: string; option: string } {
  const text = asText(bytes);
  // Unlike its relatives, --data-raw does not take a leading @ for a file's name.
  if (text !== undefined && !/[^\P{Cc}\n]/u.test(text)) return { option: `--data-raw ${quote(text)}` };
  return { pipe: `${printf(bytes)} |\n`, option: '--data-binary @-' };
}

/** A cURL command for a POSIX shell. */
export function toCurl(exchange: Exchange, say: (text: Text) => string): string {
  const { url, method, request } = exchange;
  // Browsers give these methods a length even when they are empty, and some servers insist on it.
  const bytes = bodyOf(exchange).bytes ?? (/^(?:POST|PUT)$/.test(method) ? '' : undefined);
  const body = bytes === undefined ? undefined : sendBody(bytes);
  const command = [
    // Without --globoff, cURL would expand brackets and braces in the URL.
    `curl --globoff ${quote(url.replace(/^ws/, 'http'))}`,
    ...(method === 'GET' ? [] : [method === 'HEAD' ? '--head' : `-X ${quote(method)}`]),
    ...(url.startsWith('ws') ? SOCKET_OPTIONS : []),
    ...replayedHeaders(exchange).map(({ name, value }) => `-H ${quote(value ? `${name}: ${value}` : `${name};`)}`),
    // cURL would call a body without a type a form.
    ...(body && valuesOf(request, 'content-type').length === 0 ? ["-H 'Content-Type:'"] : []),
    ...(body ? [body.option] : []),
    // This offers the encodings that the cURL at hand can decode.
    ...(valuesOf(request, 'accept-encoding').some((value) => !/^identity/.test(value)) ? ['--compressed'] : []),
  ];
  return caveatLines(exchange, '#', say) + (body?.pipe ?? '') + command.join(' \\\n  ');
}
