import { expect, test } from 'vitest';
import { withScope, withValue } from './saved-form.ts';

test.each([
  ['Bearer ', 'Bearer {{var.token}}', true],
  ['', '{{var.other}}', undefined],
  ['', '{{uuid}}', undefined],
  ['{{var.token}}', '{{var.token}} as text', undefined],
])('changing %j to %j gives template: %s', (before, value, template) => {
  expect(withValue({ name: 'X', value: before }, value, [{ name: 'token' }])).toEqual({ name: 'X', value, template });
});

test('a scope is worked into a rule only where one set of conditions can say both', () => {
  const [a, b] = [{ host: 'a.test' }, { contains: '/b' }];
  const both = { urls: [a], methods: ['GET'], excludeUrls: [a, b] };
  expect(withScope({ urls: [], methods: ['GET'], excludeUrls: [a] }, { urls: [a], excludeUrls: [b] })).toEqual(both);
  expect(withScope(both, both)).toEqual(both);
  expect(withScope({ urls: [b] }, { urls: [a] })).toBeUndefined();
});
