import type { Entry, Har } from 'har-format';
import { valuesOf, withoutFragment } from '../../shared/http.ts';
import type { Text } from '../../shared/text.ts';
import { asText, bodyOf } from './body.ts';
import type { Exchange } from './exchange.ts';

/** HAR has no field for a request's bytes that are not text, so a custom one says that they are in Base64. */
function bodyFields(exchange: Exchange, say: (text: Text) => string): Partial<Entry['request']> {
  const { bytes, caveat } = bodyOf(exchange);
  const comment = caveat && say(caveat);
  if (!bytes) return { comment };
  const text = asText(bytes);
  const content = text === undefined ? { text: btoa(bytes), _encoding: 'base64' } : { text };
  const mimeType = valuesOf(exchange.request, 'content-type')[0] ?? '';
  return { comment, bodySize: caveat ? -1 : bytes.length, postData: { mimeType, ...content } };
}

function toHarEntry(exchange: Exchange, say: (text: Text) => string): Entry {
  const { url, method, request, response, duration = 0 } = exchange;
  const [, httpVersion = '', statusText = ''] = /^(\S+) \d+ ?(.*)/.exec(exchange.statusLine ?? '') ?? [];
  const common = { httpVersion, cookies: [], headersSize: -1, bodySize: -1 };
  const queryString = [...new URL(url).searchParams].map(([name, value]) => ({ name, value }));
  return {
    startedDateTime: new Date(exchange.time).toISOString(),
    time: duration,
    request: {
      method,
      url: withoutFragment(url),
      headers: request,
      queryString,
      ...common,
      ...bodyFields(exchange, say),
    },
    response: {
      status: exchange.status ?? 0,
      statusText,
      headers: response,
      content: { size: 0, mimeType: valuesOf(response, 'content-type')[0] ?? 'x-unknown' },
      redirectURL: exchange.redirectUrl ?? '',
      ...common,
      ...(exchange.error && { _error: exchange.error }),
    },
    cache: {},
    // Only the whole duration is known.
    timings: { send: 0, wait: duration, receive: 0 },
    // The types list the names that Chrome's developer tools use. These are the rule file's.
    _resourceType: exchange.type as Entry['_resourceType'],
  };
}

export function toHar(exchanges: Exchange[], version: string, say: (text: Text) => string): string {
  const log = {
    version: '1.2',
    creator: { name: 'HeaderTap', version },
    entries: exchanges.map((exchange) => toHarEntry(exchange, say)),
  };
  return JSON.stringify({ log } satisfies Har, null, 2);
}
