import { expect, test, vi } from 'vitest';
import { toLines } from '../inspector/header-lines.ts';
import { offerOf, takeVariable } from './take-variable.ts';

const browser = vi.hoisted(() => ({ runtime: { sendMessage: vi.fn() }, tabs: undefined }));
vi.mock('webextension-polyfill', () => ({ default: browser }));

const offers = (side, name, before, after = before) =>
  toLines([{ name, before, after, change: 'changed', rules: [] }], side).map((line) =>
    offerOf(line, side, 'https://a.test:8443/me'),
  );

test('a line offers what the host’s own traffic carried, before any edit', () => {
  const from = { host: 'a.test:8443', side: 'request', header: 'Authorization' };
  expect(offers('request', 'Authorization', 'own', 'edited')).toEqual([{ from, value: 'own' }]);
  expect(offers('request', 'Authorization', undefined, 'added')).toEqual([undefined]);
  expect(offers('request', 'Cookie', 'a=1; b=2').map(({ from, value }) => [from.part, value])).toEqual([
    [undefined, 'a=1; b=2'],
    ['a', '1'],
    ['b', '2'],
  ]);
  expect(offers('response', 'Set-Cookie', 'a=1; Path=/')).toMatchObject([{ from: { part: 'a' }, value: '1' }]);
});

test.each([
  ['an ordinary window', { get: async () => ({ incognito: false }) }, 'own'],
  ['a private window', { get: async () => ({ incognito: true }) }, undefined],
  ['a window of unknown kind', undefined, undefined],
])('the first value of a variable made in %s', async (_window, tabs, expected) => {
  browser.tabs = tabs;
  browser.runtime.sendMessage.mockReset().mockResolvedValue({ ok: true });
  await takeVariable(offers('request', 'Authorization', 'own')[0]);
  const [variable] = browser.runtime.sendMessage.mock.calls[0][0].fields.variables;
  expect([variable.name, variable.value]).toEqual(['authorization', expected]);
});
