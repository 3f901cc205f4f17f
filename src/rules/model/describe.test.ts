import { expect, test } from 'vitest';
import { labelOf } from './describe.ts';

test('the label of an unnamed rule holds no secret', () => {
  expect(labelOf({ request: [{ name: 'Authorization', value: 'Bearer hush' }] })).toBe('Authorization');
  expect(labelOf({ redirect: { url: 'https://me:hush@a.test/$1?page=2&token=hush' } })).toBe(
    '→ https://a.test/$1?page=2&token=…',
  );
});

test('the client hints beside a User-Agent stay out of a label', () => {
  expect(labelOf({ request: [{ name: 'User-Agent' }, { name: 'Sec-CH-UA' }] })).toBe('User-Agent');
  expect(labelOf({ request: [{ name: 'Sec-CH-UA' }] })).toBe('Sec-CH-UA');
});
