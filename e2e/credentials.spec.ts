import { expect, set, test } from './harness/test.ts';

test('no export without credentials holds one that is nested in a URL', async ({ tap, server }) => {
  const nested = '/cb?access_token=hush';
  const queries = [nested, encodeURIComponent(nested)].map((next) => `?next=${next}`);
  await tap.setRules(
    ...queries.map((query) => ({ enabled: false, redirect: { url: server.B + query }, note: server.B + query })),
    { request: [set('X-Return', server.B + queries[1])] },
  );
  const tab = await tap.openTab(server.A, {});
  for (const [index, query] of queries.entries()) await tab.fetch(`/${index}${query}`);
  const { id } = await tab.entry('/1');
  for (const credentials of [true, false]) {
    const outputs = [JSON.stringify(await tap.send('export', { credentials }))];
    for (const format of ['har', 'curl', 'fetch']) {
      outputs.push(
        await tap.send('exportLog', { tabId: tab.id, format, credentials, id: format === 'har' ? undefined : id }),
      );
    }
    expect(outputs.map((output) => output.includes('hush'))).toEqual(outputs.map(() => credentials));
  }
});

test('a pasted command that would not send Basic gives no such header, and says so', async ({ tap, server }) => {
  const tab = await tap.openTab(server.A);
  const ui = await tap.openInspector(tab);
  await ui.paste('.name input', `curl -u a:b --digest -H 'X-T: 1' ${server.A}`);
  await ui.shows('Left out Authorization: With --digest', '.quick');
  await ui.click('.quick button @ Add');
  await ui.shows('X-T', '.applied');
  await tab.fetch('/api');
  expect([server.last('/api').headers['x-t'], server.last('/api').headers.authorization]).toEqual(['1', undefined]);
});
