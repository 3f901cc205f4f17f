import { expect, test } from 'vitest';
import { checkedAgainst, readBody } from './body.ts';

const raw = (...texts) => ({ raw: texts.map((text) => ({ bytes: new TextEncoder().encode(text).buffer })) });
const missing = (reason) => ({ kind: 'missing', reason });
const FULL = 'x'.repeat(64 * 1024);

test.each([
  ['bytes in parts', raw('é', '\0'), { kind: 'bytes', bytes: '\xc3\xa9\0' }],
  ['64 KB', raw(FULL), { kind: 'bytes', bytes: FULL }],
  ['a byte more', raw(FULL, 'x'), missing('tooLarge')],
  ['a long form', { formData: { a: [FULL] } }, missing('tooLarge')],
  ['a file', { raw: [{ file: '/a' }] }, missing('file')],
  ['a gap for a Blob', raw('name="f"; filename="n"\r\nContent-Type: a/b\r\n\r\n', '\r\n--b--\r\n'), missing('file')],
  ['an error', { error: 'Unknown error.' }, missing('unreadable')],
  ['a field that is not text', { formData: { a: [new ArrayBuffer(1)] } }, missing('unreadable')],
])('a body is read from %s', (_name, reported, expected) => {
  expect(readBody(reported)).toEqual(expected);
});

test('a multipart form that is longer than its fields held a file', async () => {
  const body = readBody({ formData: { a: ['é'] } });
  const checked = async (value) => {
    const form = new FormData();
    form.append('a', value);
    const sent = new Response(form);
    const headers = [
      { name: 'Content-Type', value: sent.headers.get('content-type') },
      { name: 'Content-Length', value: `${(await sent.arrayBuffer()).byteLength}` },
    ];
    return checkedAgainst(headers, body);
  };
  expect(await checked('é')).toEqual({ kind: 'form', fields: [['a', 'é']] });
  expect(await checked(new File([], 'é'))).toEqual(missing('file'));
});

test('a field’s name is as long as it was sent, escaped, and a boundary may be in quotes', () => {
  const sent = '--b\r\nContent-Disposition: form-data; name="a%22"\r\n\r\n1\r\n--b--\r\n';
  const checked = (length) =>
    checkedAgainst(
      [
        { name: 'Content-Type', value: 'multipart/form-data; boundary="b"' },
        { name: 'Content-Length', value: `${length}` },
      ],
      readBody({ formData: { 'a"': ['1'] } }),
    ).kind;
  expect([checked(sent.length), checked(sent.length + 1)]).toEqual(['form', 'missing']);
});
