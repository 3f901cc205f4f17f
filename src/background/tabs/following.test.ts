import { expect, test } from 'vitest';
import { IDLE_TAB } from '../state/tab-state.ts';
import { followOpener } from './following.ts';

/** What tab 2 is given when tab 1, an ordinary one that follows, opens it. */
async function givenTo(opened) {
  const changes = [];
  const source = { ...IDLE_TAB, listening: true, follow: true, workers: true, workersSince: 5, draft: 'typed' };
  const services = {
    engine: {},
    tabStates: { get: (tabId) => (tabId === 1 ? source : IDLE_TAB) },
    openTabs: { find: async (tabId) => ({ incognito: false, cookieStoreId: 'default', ...(tabId === 2 && opened) }) },
    writer: { enqueue: (work) => work(), changeTab: (_tabId, change) => changes.push(change) },
  };
  await followOpener(services, { sourceTabId: 1, tabId: 2, url: 'http://a.test/' });
  return changes[0];
}

test('a followed tab takes neither its opener’s typing nor its hold on the workers', async () => {
  expect(await givenTo({})).toMatchObject({ listening: true, workers: true, workersSince: 0, draft: '' });
});

test('a link opened in a private window or another container is not followed', async () => {
  expect([await givenTo({ incognito: true }), await givenTo({ cookieStoreId: 'work' })]).toEqual([
    undefined,
    undefined,
  ]);
});
