import { fromByteString, toByteString, valuesOf } from '../../shared/http.ts';
import { type Text, text } from '../../shared/text.ts';
import type { Exchange } from './exchange.ts';

/** The text that some bytes spell in UTF-8, if they do. */
export function asText(bytes: string): string | undefined {
  const decoded = fromByteString(bytes);
  return toByteString(decoded) === bytes ? decoded : undefined;
}

/** The form's bytes, one a character. */
export function multipartOf(fields: [string, string][], boundary: string): string {
  const parts = fields.map(([name, value]) => {
    const escaped = name.replace(/["\r\n]/g, encodeURIComponent);
    return `--${boundary}\r\nContent-Disposition: form-data; name="${escaped}"\r\n\r\n${value}\r\n`;
  });
  return toByteString(`${parts.join('')}--${boundary}--\r\n`);
}

export function boundaryOf(contentType: string): string | undefined {
  return /^multipart\/.*boundary="?([^";]+)/i.exec(contentType)?.[1];
}

function encodeForm(fields: [string, string][], contentType: string): string {
  const boundary = boundaryOf(contentType);
  return boundary ? multipartOf(fields, boundary) : String(new URLSearchParams(fields));
}

/** The bytes to send again, one a character, and how they fall short of those that were sent. */
export function bodyOf({ body, method, request }: Exchange): { bytes?: string; caveat?: Text } {
  const [contentType] = valuesOf(request, 'content-type');
  if (body?.kind === 'bytes') return { bytes: body.bytes };
  if (body?.kind === 'form') return { bytes: encodeForm(body.fields, contentType ?? ''), caveat: text('body_form') };
  if (body) return { caveat: text(`body_${body.reason}`) };
  // A log that was put away and brought back has lost its bodies.
  const [length] = valuesOf(request, 'content-length');
  const hadOne = length ? length !== '0' : contentType && /^(?:POST|PUT|PATCH)$/.test(method);
  return hadOne ? { caveat: text('body_unreadable') } : {};
}

/** What a copy has to admit, as comment lines that start with `mark`. */
export function caveatLines(exchange: Exchange, mark: string, say: (text: Text) => string): string {
  const caveats = [exchange.withheld?.request.length ? text('withoutCredentials') : undefined, bodyOf(exchange).caveat];
  return caveats.map((caveat) => (caveat ? `${mark} ${say(caveat)}\n` : '')).join('');
}
