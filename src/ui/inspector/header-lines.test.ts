import { expect, test } from 'vitest';
import { foldOf, readPart, toLines } from './header-lines.ts';
import { findJwt } from './jwt.ts';

const lines = (side, name, before, after) =>
  toLines([{ name, change: 'changed', before, after, rules: [] }], side)
    .slice(1)
    .map(({ change, before, after }) => `${change} ${after ?? before}`);

test('each cookie has its own change, by its exact name', () => {
  expect(lines('request', 'Cookie', 'a=1; a=2; B=1; c=1,2', 'a=3; a=1; b=1; c=1,2')).toEqual([
    'changed a=3',
    'added b=1',
    'removed B=1',
    'same a=1',
    'same c=1,2',
  ]);
});

test('each directive of each policy has a line', () => {
  expect(lines('response', 'Content-Security-Policy', 'img-src a;sandbox, img-src b;', 'img-src a, img-src c')).toEqual(
    ['changed img-src c', 'removed sandbox', 'same img-src a'],
  );
});

test.each(['secret', '=secret', 'c2VjcmV0c2VjcmV0c2VjcmV0cw==', 'c2VjcmV0c2VjcmV0c2VjcmV0c2U=; Path=/', 'x; Path=/'])(
  'the cookie %s has no name to show',
  (text) => expect(readPart(text, 'set-cookie')).toBeUndefined(),
);

test('only the lists of the CORS switch fold, and never over a find', () => {
  const row = { name: 'H', after: 'a, b, c, d, e, f, g, x, y, z', rules: [{ id: 'cors' }] };
  expect(foldOf(row, '')).toEqual({ start: 'a, b, c, …', count: 10 });
  expect([foldOf(row, 'Z'), foldOf({ ...row, rules: [] }, '')]).toEqual([undefined, undefined]);
});

const token = (payload) => `eyJhbGciOiJub25lIn0.${Buffer.from(payload).toString('base64url')}.`;

test('a token gives its claims and its expiry', () => {
  expect(findJwt(`a=Bearer%20${token('{"name":"中?>","exp":2}')}; Path=/`)).toEqual({
    claims: [
      ['name', '"中?>"'],
      ['exp', '2'],
    ],
    expiry: new Date(2000),
  });
  for (const exp of ['1e99', '"soon"', 'null']) expect(findJwt(token(`{"exp":${exp}}`)).expiry).toBeUndefined();
});

test.each(['eyJa.b.c', token('null'), token('[1]'), token('{'), token('"a"')])('%s is no token', (text) => {
  expect(findJwt(text)).toBeUndefined();
});
