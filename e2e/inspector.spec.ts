import { setScene } from './harness/scene.ts';
import { expect, set, test } from './harness/test.ts';

test('a request’s headers show as a diff, with the rule behind each change one click away', async ({ tap, server }) => {
  server.route('/fetch', { headers: { 'x-r': 'old', 'x-gone': 'bye', 'set-cookie': ['a=1', 'b=2'] } });
  await tap.setRules({
    name: 'Mine',
    response: [set('X-R', '<b>new</b>'), set('X-New', 'hi'), { op: 'remove', name: 'X-Gone' }],
  });
  const tab = await tap.openTab(server.origin('diff'), {});
  const ui = await tap.openInspector(tab);
  await ui.shows('Reload or use the page');
  await tab.fetch('/fetch');
  await tab.entry('/fetch');
  await ui.click('.request @ /fetch');
  await ui.shows(/x-r: old <b>new<\/b>Mine/i, '.header.changed');
  await ui.shows(/x-new:\s+hiMine/i, '.header.added');
  await ui.shows(/x-gone: bye\s*Mine/i, '.header.removed');
  expect((await ui.texts('.header.same')).filter((text) => /^set-cookie/i.test(text))).toHaveLength(2);
  await ui.click('.header.changed button @ Mine');
  await ui.shows('X-R', '.editor input');
});

test('an edit starts narrow, widens in one step, and editing again updates its rule', async ({ tap, server }) => {
  const tab = await tap.openTab(server.A, {});
  const other = await tap.openTab(server.A);
  const ui = await tap.openInspector(tab);
  await tab.fetch('/api?q=1');
  const reach = async () => {
    const sent = [];
    for (const [from, url] of [
      [tab, '/api?q=2'],
      [tab, '/api/more'],
      [tab, `${server.B}/api`],
      [other, '/api'],
    ]) {
      await from.fetch(url);
      sent.push(server.requests.at(-1).headers.accept);
    }
    return sent.map((accept) => (accept === '*/*' ? '-' : accept)).join(' ');
  };
  await ui.click('.request @ /api');
  await ui.click('.header button.mono @ Accept:');
  await ui.type('x');
  await ui.press('Enter');
  await ui.shows('Accept: x', '.applied');
  expect(await reach()).toBe('x - - -');
  await ui.click('.header button.mono @ Accept:');
  await ui.type('y');
  await ui.press('Enter');
  await ui.shows('Accept: y', '.applied');
  expect([await reach(), (await tab.set({})).rules.length]).toEqual(['y - - -', 1]);
  for (const [label, expected] of [
    ['This origin', 'y y - -'],
    ['Whole tab', 'y y y -'],
    ['All tabs', 'y y - y'],
  ]) {
    await ui.click(`.applied button @ ${label}`);
    await ui.shows(label, '.applied [aria-pressed=true]');
    expect(await reach(), label).toBe(expected);
  }
  expect([(await tab.set({})).rules.length, (await tap.exportedRules()).length]).toEqual([0, 1]);
});

test('a header is added in place, and one that is wrong is refused beside its field', async ({ tap, server }) => {
  const tab = await tap.openTab(server.A, {});
  const ui = await tap.openInspector(tab);
  await tab.fetch('/api');
  await ui.click('.request @ /api');
  await ui.click('[aria-label=Response] button @ Add header');
  await ui.type('X Y');
  await ui.shows('is not a header name', '.inline');
  await ui.press('Enter');
  expect((await tab.set({})).rules).toEqual([]);
  await ui.fill('.inline .name input', 'X-Y');
  await ui.press('Tab');
  await ui.type('1');
  await ui.press('Enter');
  await ui.shows('X-Y: 1', '.applied');
  expect((await tab.fetch('/api')).headers['x-y']).toBe('1');
});

test('search, filters, clear and preserved navigations', async ({ tap, server }) => {
  const tab = await setScene(tap, server);
  const ui = await tap.openInspector(tab);
  const count = (expected) => expect.poll(async () => (await ui.texts('.request')).length).toBe(expected);
  await count(9);
  await ui.click('button @ Edited only');
  await count(5);
  await ui.choose('select @ Type', 'frame');
  await count(1);
  await ui.choose('select @ Type', 'All types');
  await ui.fill('.search', 'FLAGS');
  await count(1);
  await ui.shows('flags', '.request mark');
  await ui.fill('.search', 'de-de');
  await count(4);
  await ui.click('.request @ orders');
  await ui.shows('de-DE', '.header mark');
  await ui.fill('.search', 'localhost');
  await ui.click('button @ Edited only');
  await ui.click('label @ Preserve log');
  await expect.poll(async () => (await tab.set({})).preserveLog).toBe(true);
  server.page('/next', '');
  await tab.page.goto(`${server.A}/next`);
  await ui.shows(`Navigated to ${server.A}/next`, '.marker');
  await count(10);
  await ui.click('button @ Clear log');
  await ui.shows('Reload or use the page');
});

test('an open request leads to its preflight and back, and to the rules that miss it', async ({ tap, server }) => {
  server.route('/api', { status: 405 });
  await tap.setRules({ name: 'Elsewhere', match: { urls: [{ host: 'c.localhost' }] }, request: [set('X-T', '1')] });
  const tab = await tap.openTab(server.A, {});
  await tab.fetch(`${server.B}/api`, { method: 'PUT' });
  const ui = await tap.openInspector(tab);
  await ui.shows('1 failed', '.failures');
  await ui.click('.request @ Preflight refused');
  await ui.shows('405', '.problem');
  expect(await ui.texts('.problem button')).toEqual([]);
  await ui.find(`.open .request .host @ ${new URL(server.B).host}`);
  await ui.click('.related button @ OPTIONS · 405');
  await ui.shows(/access-control-request-method:\s+PUT/i, '.detail');
  await ui.click('.related button @ PUT');
  await ui.shows('PUT', '.request[aria-selected=true]');
  await ui.click('summary @ Rules that miss this request (1)');
  await ui.shows(/Elsewhere .*URL/, '.missed li');
  await ui.click('.missed button @ Elsewhere');
  await ui.shows('X-T', '.editor input');
});

test('switches and profiles take one click in the popup, even when the tab was not listening', async ({
  tap,
  server,
}) => {
  await tap.setProfiles([{ name: 'Staging', enabled: false, rules: [{ request: [set('X-T', '1')] }] }]);
  const tab = await tap.openTab(server.A);
  const ui = await tap.openInspector(tab);
  await ui.click('button.tab @ Requests');
  for (const label of ['CORS', 'Frames', 'Disable cache', 'Staging']) {
    await ui.click(`button @ ${label}`);
    await ui.shows(label, '[aria-pressed=true]');
  }
  expect(await tab.set({})).toMatchObject({ listening: true, cors: true, frames: true, noCache: true });
  expect((await tab.fetch(`${server.B}/api`)).status).toBe(200);
  expect(server.last('/api').headers['x-t']).toBe('1');
  await ui.click('label @ Listen');
  await ui.shows('Start listening');
  expect(await tab.fetch(`${server.B}/api`)).toEqual({ failed: true });
});

test('completion, presets and pasted text make rows', async ({ tap, server }) => {
  const tab = await tap.openTab(server.A);
  const ui = await tap.openInspector(tab);
  const submit = async (sign) => {
    await ui.click('.quick button @ Add');
    await ui.shows(sign, '.applied');
    await tab.fetch('/api');
    return server.last('/api').headers;
  };
  await ui.fill('.name input', 'cache');
  await ui.press('ArrowDown', 'Tab');
  await ui.type('no-st');
  await ui.press('ArrowDown', 'Enter');
  expect((await submit('Cache-Control'))['cache-control']).toBe('no-store');
  await ui.choose('select @ Presets', 'Googlebot');
  await ui.choose('select @ Presets', 'Basic auth');
  await ui.fill('.value input', 'Basic zoë:pa:ss');
  expect(await submit('Authorization')).toMatchObject({
    'user-agent': expect.stringContaining('Googlebot'),
    authorization: `Basic ${Buffer.from('zoë:pa:ss').toString('base64')}`,
  });
  await ui.paste('.name input', 'X-One: 1\r\nX-Two: a: b\r\n');
  await ui.shows('X-Two', '.name input');
  await ui.paste('.name input', `curl 'https://example.com' \\\n -H 'X-Three: it'\\''s'`);
  await ui.shows('X-Three', '.name input');
  expect(await submit('X-One')).toMatchObject({ 'x-one': '1', 'x-two': 'a: b', 'x-three': "it's" });
});

test('a credential is widened only after a warning that names who else would get it', async ({ tap, server }) => {
  const [files, tab] = [server.origin('files.a'), await tap.openTab(server.A, {})];
  const receivers = async () => {
    const origins = [server.A, files, server.B];
    for (const origin of origins) await tab.fetch(`${origin}/api`);
    return origins.filter((_, index) => server.requests.at(index - 3).headers.authorization);
  };
  await receivers();
  const ui = await tap.openInspector(tab);
  await ui.fill('.search', 'nothing');
  await ui.fill('.name input', 'Authorization');
  await ui.fill('.value input', 'Bearer hush');
  await ui.choose('select @ Applies to', 'Whole tab');
  await ui.shows(`would get Authorization too: ${files}, ${server.B}.`, '.quick');
  await ui.choose('select @ Applies to', new URL(server.A).host);
  await ui.click('.quick button @ Add');
  await ui.click('.applied button @ Whole tab');
  await ui.shows(`would get Authorization too: ${files}, ${server.B}.`, '.applied');
  expect(await receivers()).toEqual([server.A]);
  await ui.click('.applied button @ With subdomains');
  await ui.shows(`would get Authorization too: ${files}.`, '.applied');
  await ui.click('.applied button @ Widen anyway');
  await ui.shows('With subdomains', '.applied [aria-pressed=true]');
  expect(await receivers()).toEqual([server.A, files]);
  await ui.click('.applied button @ All tabs');
  await ui.shows('All tabs', '.applied [aria-pressed=true]');
  expect(await receivers()).toEqual([server.A]);
  await ui.click('button.tab @ Rules');
  await ui.click('[aria-label="This tab"] button @ Add rule');
  await ui.fill('.editor .name input', 'X-Token');
  await ui.shows(`${files}, ${server.B}.`, '.editor');
});

test('the bin leaves a profile’s rule whole, and is undone and redone', async ({ tap, server }) => {
  const rule = { name: 'Token', request: [set('X-Token', 'hush')] };
  await tap.setRules(rule);
  const [tab, other] = [await tap.openTab(server.A, {}), await tap.openTab(server.A)];
  const sent = async (from) => {
    await from.fetch('/api');
    return server.last('/api').headers['x-token'];
  };
  await sent(tab);
  await tab.entry('/api');
  const ui = await tap.openInspector(tab);
  await ui.click('.request @ /api');
  await ui.click('.header.added button.icon');
  await ui.shows('Remove', '.applied');
  expect([await sent(tab), await sent(other), await tap.exportedRules()]).toEqual([undefined, 'hush', [rule]]);
  await ui.click('.applied button @ All tabs');
  await ui.shows('All tabs', '.applied [aria-pressed=true]');
  expect([await sent(other), (await tap.exportedRules())[0]]).toEqual([undefined, rule]);
  await ui.click('.applied button @ Undo');
  await ui.shows('Undone: change', '.toast');
  expect([await sent(tab), await sent(other), await ui.texts('.applied')]).toEqual([undefined, 'hush', []]);
  await ui.click('header button @ Undo: add');
  await ui.shows('Undone: add', '.toast');
  expect(await sent(tab)).toBe('hush');
  await ui.click('.toast button @ Redo');
  await ui.shows('Redone', '.toast');
  expect(await sent(tab)).toBeUndefined();
});
