import { boundaryOf, multipartOf } from '../../formats/log/body.ts';
import type { RequestBody } from '../../formats/log/exchange.ts';
import type { ReportedBody } from '../../platform/web-request.ts';
import { sumOf } from '../../shared/collections.ts';
import { bytesAsCharacters, type Header, valuesOf } from '../../shared/http.ts';

const MAX_BODY_BYTES = 64 * 1024;
const ENDS_BEFORE_FILE = /; filename="[^"]*"\r\nContent-Type: [^\r]*\r\n\r\n$/;
const TOO_LARGE: RequestBody = { kind: 'missing', reason: 'tooLarge' };
const HOLDS_FILE: RequestBody = { kind: 'missing', reason: 'file' };
export const UNREADABLE: RequestBody = { kind: 'missing', reason: 'unreadable' };

/** The number of characters that a body takes to keep. */
export function sizeOf(body: RequestBody | undefined): number {
  if (body?.kind === 'form') return sumOf(body.fields, ([name, value]) => name.length + value.length);
  return body?.kind === 'bytes' ? body.bytes.length : 0;
}

function readForm(form: Record<string, unknown[]>): RequestBody {
  const fields = Object.entries(form).flatMap(([name, values]) => values.map((value) => [name, value]));
  // Chromium hands over a value that is not UTF-8 as a buffer.
  // https://github.com/chromium/chromium/blob/b518759af207/extensions/browser/api/web_request/form_data_parser.cc (GetNextNameValue)
  if (!fields.every((field): field is [string, string] => typeof field[1] === 'string')) return UNREADABLE;
  const { length } = new TextEncoder().encode(fields.flat().join(''));
  return length > MAX_BODY_BYTES ? TOO_LARGE : { kind: 'form', fields };
}

export function readBody({ formData, raw }: ReportedBody): RequestBody {
  if (formData) return readForm(formData);
  if (!raw) return UNREADABLE;
  if (raw.some(({ file }) => file !== undefined)) return HOLDS_FILE;
  const chunks = raw.flatMap(({ bytes }) => (bytes ? [new Uint8Array(bytes)] : []));
  if (chunks.length < raw.length) return UNREADABLE;
  if (sumOf(chunks, ({ length }) => length) > MAX_BODY_BYTES) return TOO_LARGE;
  const texts = chunks.map(bytesAsCharacters);
  // Chromium leaves a Blob out of a form, and reports what stands before and after it.
  // https://github.com/chromium/chromium/blob/03a6990a12bc/extensions/browser/api/web_request/web_request_info.cc (CreateUploadDataSourcesFromResourceRequest)
  if (texts.slice(0, -1).some((text) => ENDS_BEFORE_FILE.test(text))) return HOLDS_FILE;
  return { kind: 'bytes', bytes: texts.join('') };
}

/**
 * In a multipart form, browsers report a file as a field that holds its name. Only the length of the request, where
 * the browser tells it, shows that there was more.
 * https://github.com/chromium/chromium/blob/b518759af207/extensions/browser/api/web_request/form_data_parser.cc (GetNextNameValue)
 * https://github.com/mozilla-firefox/firefox/blob/main/toolkit/components/extensions/webrequest/WebRequestUpload.sys.mjs (parseMultiPart)
 */
export function checkedAgainst(headers: Header[], body: RequestBody): RequestBody {
  if (body.kind !== 'form') return body;
  const boundary = boundaryOf(valuesOf(headers, 'content-type').join());
  const [length] = valuesOf(headers, 'content-length');
  if (!boundary || !length) return body;
  return Number(length) > multipartOf(body.fields, boundary).length ? HOLDS_FILE : body;
}
