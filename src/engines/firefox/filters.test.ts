import { expect, test } from 'vitest';
import { ALL_URLS } from '../../platform/web-request.ts';
import { prepareRule } from '../../rules/model/prepare.ts';
import { filtersFor } from './filters.ts';

const placed = (rule, tabId) => ({ ...prepareRule(rule).rule, id: 'id', label: '', order: 0, tabId });
const on = (host) => ({ urls: [{ host }] });
const edit = [{ name: 'X-A', value: '1' }];
const NONE = { onBeforeRequest: [], onBeforeSendHeaders: [], onHeadersReceived: [] };
const HOST = [{ urls: ['*://*.a.test/*', '*://*.a.test./*'] }];

test.each([
  [{ block: true }, { onBeforeRequest: HOST }],
  [{ request: edit }, { onBeforeSendHeaders: HOST }],
  [{ response: edit }, { onBeforeSendHeaders: HOST, onHeadersReceived: HOST }],
])('%j holds up only the events and the host that it needs', (action, expected) => {
  expect(filtersFor([placed({ match: on('a.test'), ...action })], [])).toEqual({ ...NONE, ...expected });
});

test("a tab's rule for every host widens only that tab's filter", () => {
  const rules = [placed({ match: on('127.0.0.1'), request: edit }), placed({ request: edit }, 7)];
  expect(filtersFor(rules, []).onBeforeSendHeaders).toEqual([
    { urls: ['*://127.0.0.1/*'] },
    { urls: ALL_URLS, tabId: 7 },
  ]);
});

test('a header that redirects carry along is watched on every navigation', () => {
  const rule = placed({ match: on('a.test'), request: [{ name: 'User-Agent', value: 'Tap' }] });
  expect(filtersFor([rule], []).onBeforeSendHeaders).toEqual([
    ...HOST,
    { urls: ALL_URLS, types: ['main_frame', 'sub_frame', 'object'] },
  ]);
});

test('the CORS switch listens to its tab alone', () => {
  const tab = [{ urls: ALL_URLS, tabId: 7 }];
  const filters = filtersFor([], [{ tabId: 7, cors: [{ origin: 'https://a.test' }] }, { tabId: 8 }]);
  expect(filters).toEqual({ ...NONE, onBeforeSendHeaders: tab, onHeadersReceived: tab });
});
