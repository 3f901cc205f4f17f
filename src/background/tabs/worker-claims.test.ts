import { expect, test } from 'vitest';
import { claimWorkers } from './worker-claims.ts';

/** Tabs are numbered from 1, and those with `since` ask. Gives each one's holder. */
function holders(tellsApart, ...tabs) {
  const open = tabs.map((tab, index) => ({ id: index + 1, incognito: false, ...tab }));
  const asking = open.filter(({ since }) => since !== undefined).map(({ id, since }) => [id, { workersSince: since }]);
  const claims = claimWorkers(asking, open, tellsApart);
  return open.map(({ id }) => claims.get(id)?.holder);
}

const at = (url, since, more) => ({ url, since, ...more });

test('the tab that asked last holds a site, and of equals the oldest', () => {
  expect(holders(true, at('http://a.test/', 1), at('http://a.test/x', 2), at('http://b.test/', 0))).toEqual([2, 2, 3]);
  expect(holders(true, at('http://a.test/', 0), at('http://a.test/', 0))).toEqual([1, 1]);
  expect(holders(true, at('about:blank', 1), at('file:///a', 1))).toEqual([undefined, undefined]);
});

test('ports, subdomains and containers have holders of their own only where the engine tells them apart', () => {
  const tabs = [at('http://a.test/', 3), at('http://a.test:81/', 2), at('http://sub.a.test/', 1)];
  expect([holders(true, ...tabs), holders(false, ...tabs)]).toEqual([
    [1, 2, 3],
    [1, 1, 1],
  ]);
  expect(holders(true, tabs[0], at('http://a.test/', 1, { cookieStoreId: 'work' }))).toEqual([1, 2]);
});

test('an engine that cannot tell windows apart leaves alone a site that a private window shows', () => {
  const hidden = { incognito: true, cookieStoreId: 'private' };
  const tabs = [at('http://a.test/', 1), at('http://sub.a.test/', 2, hidden), at('http://b.test/', 3)];
  expect(holders(false, ...tabs)).toEqual([undefined, undefined, 3]);
  expect(holders(true, ...tabs)).toEqual([1, 2, 3]);
});
