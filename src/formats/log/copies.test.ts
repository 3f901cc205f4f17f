import { expect, test } from 'vitest';
import { readPaste } from '../paste/paste.ts';
import { redactExchanges } from '../redact.ts';
import { toCurl } from './curl.ts';
import { toFetch } from './fetch.ts';
import { toHar } from './har.ts';

const say = ({ key }) => key;
const exchange = (headers, more) => ({
  url: 'http://a.test/',
  method: 'POST',
  time: 0,
  request: Object.entries(headers).map(([name, value]) => ({ name, value })),
  response: [],
  ...more,
});
const harRequest = (one) => JSON.parse(toHar([one], '1', say)).log.entries[0].request;

test('a body is a credential, and a copy without credentials still asks for cookies', () => {
  const [hidden] = redactExchanges([exchange({ Cookie: 'a=hush' }, { body: { kind: 'bytes', bytes: 'hush' } })]);
  for (const output of [toCurl(hidden, say), toFetch(hidden, say), toHar([hidden], '1', say)]) {
    expect(output).not.toContain('hush');
    expect(output).toContain('body_hidden');
  }
  expect(toFetch(hidden, say)).toContain('credentials: "include"');
});

test('a HAR has text as text, and other bytes in Base64', () => {
  const posted = (bytes) => harRequest(exchange({}, { body: { kind: 'bytes', bytes } })).postData;
  expect(posted('\xc3\xa9')).toEqual({ mimeType: '', text: 'é' });
  expect(posted('\xff')).toEqual({ mimeType: '', text: '/w==', _encoding: 'base64' });
});

test('a command with comments or a piped body pastes back', () => {
  for (const body of [
    { kind: 'bytes', bytes: "\0' -H 'No: 1" },
    { kind: 'missing', reason: 'file' },
  ]) {
    const { edits } = readPaste(toCurl(exchange({ 'Content-Type': 'a/b' }, { body }), say));
    expect(edits).toEqual([{ op: 'set', name: 'Content-Type', value: 'a/b' }]);
  }
});

test('a Host or a validator stays only where it was meant', () => {
  const copy = (headers, more) => toCurl(exchange(headers, { method: 'GET', ...more }), say);
  expect(copy({ Host: 'a.test', TE: 'trailers', 'If-None-Match': '1' }, { fromCache: true })).not.toContain('-H');
  expect(copy({ Host: 'b.test', 'If-None-Match': '1' })).toMatch(/Host: b.test.*If-None-Match: 1/s);
});

test('a WebSocket is copied as its handshake', () => {
  const socket = exchange({ 'Sec-WebSocket-Protocol': 'a, b' }, { url: 'wss://a.test/', method: 'GET' });
  expect(toCurl(socket, say)).toMatch(/'https:\/\/a.test\/'.*Upgrade: websocket/s);
  expect(toFetch(socket, say)).toBe('new WebSocket("wss://a.test/", ["a","b"]);');
});
