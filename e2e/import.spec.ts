import { expect, ruleFile, set, test } from './harness/test.ts';

const json = (data) => JSON.stringify(data, null, 2);
const utf16 = (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');

// Each file sets X-From on A's /api, and on nothing else.
const FILES = {
  ModHeader: ({ port }) => [
    {
      version: 2,
      title: '测试',
      headers: [{ enabled: true, name: 'X-From', value: 'file' }],
      urlFilters: [{ enabled: true, urlRegex: `.*://a\\.localhost:${port}/.*` }],
      excludeUrlFilters: [{ enabled: true, urlRegex: '.*other.*' }],
    },
  ],
  'Header Editor': ({ A }) => ({
    sendHeader: [
      {
        name: 'n',
        ruleType: 'modifySendHeader',
        condition: { domain: ['a.localhost'], urlPrefix: `${A}/api` },
        headers: { 'X-From': 'file' },
      },
    ],
  }),
  SimpleModifyHeaders: () => ({
    format_version: '1.2',
    target_page: 'http://a.localhost/*',
    use_url_contains: true,
    headers: [
      {
        status: 'on',
        apply_on: 'req',
        action: 'add',
        url_contains: 'api;auth',
        header_name: 'X-From',
        header_value: 'file',
      },
    ],
  }),
  Requestly: ({ A }) => [
    {
      name: 'n',
      ruleType: 'Headers',
      version: 2,
      status: 'Active',
      pairs: [
        {
          source: { key: 'Url', operator: 'Wildcard_Matches', value: `${A}/a*` },
          modifications: { Request: [{ header: 'X-From', type: 'Add', value: 'file' }] },
        },
      ],
    },
  ],
  IHeader: ({ A }) => [{ type: 'requestHeaders', changelist: { [`${A}/api`]: { 'X-From': 'file' } } }],
  'Modify Headers': () => [{ action: 'Modify', name: 'X-From', value: 'file', enabled: true }],
};

for (const [index, [format, contents]] of Object.entries(FILES).entries()) {
  const way = ['picker', 'drop', 'paste'][index % 3];
  test(`a ${format} file goes from the ${way} to the wire`, async ({ tap, server }) => {
    const ui = await tap.openOptions('transfer');
    const text = json(contents(server));
    if (way === 'paste') await ui.paste('textarea', `Here it is:\n\`\`\`json\n${text}\n\`\`\`\n`);
    else await ui.giveFile(way, way === 'picker' ? utf16(text) : Buffer.from(text), 'saved.txt');
    await ui.shows(`${format} file. Rules: 1 (1 new)`);
    expect(await tap.exportedRules()).toEqual([]);
    await ui.click('button @ Merge');
    await ui.shows('Active', '.rule');
    const hasScope = format === 'ModHeader' || format === 'SimpleModifyHeaders';
    await ui.shows(hasScope ? 'a\\.localhost' : 'All URLs', '.shared');
    const tab = await tap.openTab(server.A);
    for (const url of ['/api', '/other', `${server.B}/api`]) await tab.fetch(url);
    const elsewhere = format === 'Modify Headers' ? 'file' : undefined;
    expect(server.requests.slice(1).map(({ headers }) => headers['x-from'])).toEqual(['file', elsewhere, elsewhere]);
  });
}

test('imported replacements redirect, within their filters', async ({ tap, server }) => {
  const { A, B, port } = server;
  const row = (name, value) => [{ enabled: true, name, value }];
  const urlFilters = [{ enabled: true, urlRegex: `.*://a\\.localhost:${port}/.*` }];
  const source = { key: 'host', operator: 'Equals', value: `a.localhost:${port}` };
  const files = [
    [{ version: 2, title: 'Filtered', urlReplacements: row('prod', 'dev'), urlFilters }, '/prod/x?q', '/dev/x?q'],
    [
      [{ name: 'n', ruleType: 'Replace', status: 'Active', pairs: [{ source, from: 'old', to: 'new' }] }],
      '/old/x?q',
      '/new/x?q',
    ],
    [
      { title: 'Unversioned', urlReplacements: row('.*//a.*cdn.*app.*', `${A}/local.js`) },
      '/cdn/app.1.js',
      '/local.js',
    ],
  ];
  const tab = await tap.openTab(A);
  for (const [file, from, to] of files) {
    expect(await tap.send('import', { text: json(file), mode: 'replace' })).toMatchObject({ skipped: [] });
    for (const origin of [A, B]) await tab.fetch(origin + from, { mode: 'no-cors' });
    expect(server.requests.slice(-2).map(({ host, url }) => `http://${host}${url}`)).toEqual([A + to, B + from]);
  }
  const ui = await tap.openOptions('transfer');
  await ui.paste('textarea', json(files[2][0]));
  await ui.shows('is read as a regex');
});

test('a regex replacement under filters takes the first match, and a long path keeps its host', async ({
  tap,
  server,
}) => {
  const { A, B, port } = server;
  const urlFilters = [`.*://a\\.localhost:${port}/api/.*`, 'shared.files'].map((urlRegex) => ({ urlRegex }));
  const tab = await tap.openTab(A);
  async function arrivals(file, urls) {
    await tap.send('import', { text: json(file), mode: 'replace' });
    for (const url of urls) await tab.fetch(url, { mode: 'no-cors' });
    return server.requests.slice(-urls.length).map(({ host, url }) => `http://${host}${url}`);
  }
  for (const [name, value, from, to] of [
    ['v1|v2', 'v3', '/v2/v1', '/v3/v1'],
    ['/v\\d+/', '/beta/', '/v10/v2/', '/beta/v2/'],
    ['(\\w+)\\.prod', '$1.dev', '/x/shop.prod?q', '/x/shop.dev?q'],
    ['/cdn/(.*)\\.js', '/src/$1.ts', '/cdn/a.js/b.js?q', '/src/a.js/b.ts?q'],
    ['/old/?', '/new', '/old/x/old/', '/newx/old/'],
    ['/old/?', '/new', '/oldx/old/', '/newx/old/'],
    ['/old(?:/|er/)', '/new/', '/oldx/older/old/', '/oldx/new/old/'],
    ['\\.(json|js)', '-$1', '/a.json?q', '/a-json?q'],
    ['/([^/]+)\\.js', '/$1.ts', '/x/a.b.js?q', '/x/a.b.ts?q'],
    ['prod(?=/)', 'dev', '/product/prod/', '/product/dev/'],
    ['(?<!x)prod', 'dev', '/xprod/prod/', '/xprod/dev/'],
    ['(?<=/v1/)prod', 'dev', '/prod/v1/prod', '/prod/v1/dev'],
    ['(?:xy?)+/', 'z/', '/xyxxy/q', '/z/q'],
  ]) {
    const file = { version: 2, title: 'P', urlReplacements: [{ enabled: true, name, value }], urlFilters };
    const around = (path) => [`${A}/api${path}`, `${B}/shared.files${path}`, `${B}${path}&shared.files`];
    const outside = [A + from, `${B}/api${from}`];
    expect(await arrivals(file, [...around(from), ...outside]), name).toEqual([...around(to), ...outside]);
  }
  const path = `/${'long/'.repeat(30)}end`;
  const action = { type: 'redirect', redirect: { url: `${A}/hit` } };
  const misses = [B + path, `${A}${path}s`, `${B}/?x.a.localhost:${port}${path}`];
  expect(
    await arrivals(
      [{ id: 1, action, condition: { urlFilter: `||a.localhost:${port}${path}^` } }],
      [A + path, `${server.origin('files.a')}${path}?q`, ...misses],
    ),
  ).toEqual([`${A}/hit`, `${A}/hit`, ...misses]);
});

test('long filters and lookarounds reach what they name, and no more', async ({ tap, server }) => {
  const long = 'long-path/'.repeat(12);
  const action = { type: 'modifyHeaders', requestHeaders: [{ header: 'X-T', operation: 'set', value: '1' }] };
  const netRules = (urlFilter) => [{ id: 1, action, condition: { urlFilter } }];
  const headers = [{ enabled: true, name: 'X-T', value: '1' }];
  const modHeader = (urlRegex) => ({ version: 2, title: 'P', headers, urlFilters: [{ urlRegex }] });
  const tab = await tap.openTab(server.A);
  for (const [file, hits, misses] of [
    [netRules(`/${long}*^id=1^`), [`/${long}?id=1`, `/${long}?a&id=1&b`], [`/${long}?uid=1`, `/${long}?id=12`]],
    [netRules('||a.localhost^*/v1'), ['/v1', '/x/v1'], ['/v2', `${server.B}/v1`]],
    [netRules(`||a.localhost^*/${long}`), [`/${long}`, `/x/${long}`], ['/x', `${server.B}/a.localhost/x/${long}`]],
    [netRules(`||a.*host^*/${long}`), [`/${long}`, `/x/${long}`], ['/x', `${server.B}/a.localhost/x/${long}`]],
    [netRules('||a.*host^*.js'), ['/x.js'], ['/x', `${server.B}/x.js`]],
    [modHeader('localhost:\\d+/(?!auth)'), ['/', '/aut', '/x/auth'], ['/auth', '/author']],
    [modHeader('^((?!login|logout).)*$'), ['/x'], ['/login']],
    [modHeader('^https?://.*\\.(ts|mp4)(?=\\?|$)'), ['/a.ts', '/a.ts?x'], ['/a.tsx']],
    [modHeader('(?<!\\.min)\\.js'), ['/a.js', '/min.js', '/a.min.js.js'], ['/a.min.js']],
    [modHeader('(?<!staging\\.)example\\.com'), ['/example.com', '/taging.example.com'], ['/staging.example.com']],
    [modHeader('(?<!dev\\.|qa\\.)example\\.com'), ['/ev.example.com'], ['/dev.example.com', '/qa.example.com']],
    [modHeader('^(?=.*api)(?!.*login).*'), ['/api', '/log/api'], ['/x', '/api/login', '/login/api']],
    [modHeader('api(?!.*login)'), ['/api/log', '/login/api'], ['/api/x/login']],
  ]) {
    await tap.send('import', { text: json(file), mode: 'replace' });
    const edited = [];
    for (const url of [...hits, ...misses]) {
      await tab.fetch(url, { mode: 'no-cors' });
      if (server.requests.at(-1).headers['x-t']) edited.push(url);
    }
    expect(edited).toEqual(hits);
  }
  const url = `${server.A}/${long}Old?q`;
  for (const [pair, arrival] of [
    [{ from: `${server.A}/${long}`, to: `${server.A}/new/`, source: {} }, '/new/Old?q'],
    [{ from: 'Old', to: 'New', source: { key: 'url', operator: 'Equals', value: url } }, `/${long}New?q`],
  ]) {
    await tap.send('import', {
      mode: 'replace',
      text: json([{ ruleType: 'Replace', status: 'Active', pairs: [pair] }]),
    });
    await tab.fetch(url);
    expect(server.requests.at(-1).url).toBe(arrival);
  }
});

test('a replacement under a filter that repeats a group, and one that looks ahead, reach the wire', async ({
  tap,
  server,
}) => {
  const tab = await tap.openTab(server.A);
  const replacing = (name, ...filters) => ({
    version: 2,
    title: 'P',
    urlReplacements: [{ enabled: true, name, value: 'dev' }],
    urlFilters: filters.map((urlRegex) => ({ urlRegex })),
  });
  for (const [file, from, to] of [
    [
      replacing('prod', '^http://([a-z]+\\.)*a\\.localhost:'),
      [`${server.origin('x.prod.a')}/prod`, `${server.A}/prod`, `${server.B}/prod`],
      [`${server.origin('x.dev.a')}/prod`, `${server.A}/dev`, `${server.B}/prod`],
    ],
    [
      replacing('prod', ':\\d+(/\\w+)*\\.js'),
      ['/x/prod/a.js', '/a.js?prod', '/x-y/prod.js'],
      ['/x/dev/a.js', '/a.js?dev', '/x-y/prod.js'].map((path) => server.A + path),
    ],
    [replacing('prod(?!uct)'), ['/product/prod', '/product'], [`${server.A}/product/dev`, `${server.A}/product`]],
  ]) {
    await tap.send('import', { text: json(file), mode: 'replace' });
    for (const url of from) await tab.fetch(url, { mode: 'no-cors' });
    expect(server.requests.slice(-from.length).map(({ host, url }) => `http://${host}${url}`)).toEqual(to);
  }
});

test('a declarativeNetRequest file keeps its priorities, its allow rule and its default types', async ({
  tap,
  server,
}) => {
  const setTo = (value) => ({ type: 'modifyHeaders', requestHeaders: [{ header: 'X-From', operation: 'set', value }] });
  const rules = [
    [3, setTo('high'), { urlFilter: '/api^', requestDomains: ['a.localhost'] }],
    [1, setTo('low'), { urlFilter: '||a.localhost^' }],
    [2, { type: 'allow' }, { urlFilter: '/open' }],
    [1, { type: 'block' }, { urlFilter: '/ad.js|' }],
    [3, { type: 'redirect', redirect: { regexSubstitution: '/v2/\\1' } }, { regexFilter: '/v1/(\\w+)' }],
  ].map(([priority, action, condition], index) => ({ id: index + 1, priority, action, condition }));
  const ui = await tap.openOptions('transfer');
  await ui.giveFile('picker', Buffer.from(json(rules)), 'rules.json');
  await ui.shows('declarativeNetRequest file. Rules: 4 (4 new)');
  await ui.shows('Rules beneath it now exclude its URLs');
  await ui.click('button @ Merge');
  await ui.shows('Active', '.rule');
  const tab = await tap.openTab(`${server.A}/page`);
  const paths = ['/api', '/apis', '/open', '/open/api?q', '/ad.js', '/open/ad.js', '/v1/x?q', `${server.B}/api`];
  for (const path of paths) await tab.fetch(path);
  expect(server.requests.map(({ url, headers }) => [url, headers['x-from']])).toEqual([
    ['/page', undefined],
    ['/api', 'high'],
    ['/apis', 'low'],
    ['/open', undefined],
    ['/open/api?q', 'high'],
    ['/open/ad.js', undefined],
    ['/v2/x?q', 'low'],
    ['/api', undefined],
  ]);
});

test('merging a file twice adds nothing; groups become profiles; a function is skipped', async ({ tap }) => {
  const action = { name: 'X-T', value: '1' };
  const text = json({
    sendHeader: [
      { name: 'a', group: 'G', matchType: 'all', action },
      { enable: 0, matchType: 'all', action },
      { name: 'code', isFunction: true, code: 'throw 1' },
    ],
  });
  const skipped = [{ name: 'code', reason: expect.stringContaining('runs no code') }];
  expect(await tap.send('import', { text, mode: 'merge' })).toEqual({ added: 2, skipped });
  expect(await tap.send('import', { text, mode: 'merge' })).toEqual({ added: 0, skipped });
  expect((await tap.send('export')).profiles.map(({ name, rules }) => [name, rules.length])).toEqual([
    ['G', 1],
    ['Header Editor', 1],
  ]);
});

test('a filter that cannot be carried over never widens its rule', async ({ tap, server }) => {
  const filters = [
    { urlFilters: [{ enabled: true, urlRegex: '*.example.com' }] },
    { tabFilters: [{ enabled: true, tabId: 7 }] },
    { urlFilters: [{ enabled: true }] },
  ];
  const text = json(
    filters.map((filter) => ({
      version: 2,
      alwaysOn: true,
      headers: [{ enabled: true, name: 'X-T', value: '1' }],
      ...filter,
    })),
  );
  const ui = await tap.openOptions('transfer');
  await ui.giveFile('drop', Buffer.from(text));
  for (const reason of ['does not compile', 'cannot be carried over: tabFilters', 'urlRegex is missing'])
    await ui.shows(reason);
  await ui.click('button @ Replace all');
  await ui.shows('Rules imported: 2');
  await tap.openTab(`${server.A}/page`);
  expect(server.last('/page').headers['x-t']).toBeUndefined();
});

test('a replace can be undone; a broken file names its line and changes nothing', async ({ tap }) => {
  const mine = { name: 'Mine', request: [set('X-T', '1')] };
  await tap.setRules(mine);
  const ui = await tap.openOptions('transfer');
  await ui.giveFile('picker', Buffer.from('{\n"format": "headertap",\n"profiles": [{"name": "caf\xe9"}]}', 'latin1'));
  await ui.shows('Line 3: the file is neither UTF-8 nor UTF-16');
  await ui.giveFile('picker', Buffer.from(ruleFile([{ rules: [{ mach: {} }] }])));
  await ui.shows('Unknown key profiles[0].rules[0].mach');
  await ui.giveFile('picker', Buffer.from(ruleFile([])));
  await ui.click('button @ Replace all');
  await expect.poll(() => tap.exportedRules()).toEqual([]);
  await ui.click('.toast button @ Undo');
  await expect.poll(() => tap.exportedRules()).toEqual([mine]);
});

test('export gives all profiles or one, with or without credentials', async ({ tap }) => {
  const profiles = [
    { name: 'A', rules: [{ request: [set('Authorization', 'hush'), set('X-T', '1')] }] },
    { name: 'B', enabled: false, rules: [] },
  ];
  await tap.setProfiles(profiles);
  const ui = await tap.openOptions('transfer');
  const exported = async () => JSON.parse(await ui.download(() => ui.click('.card button @ Export')));
  expect((await exported()).profiles[0].rules[0].request).toEqual([
    { op: 'set', name: 'Authorization' },
    set('X-T', '1'),
  ]);
  await ui.click('label @ Include credentials');
  expect(await exported()).toEqual(JSON.parse(ruleFile(profiles)));
  await ui.choose('select @ Profile', 'B');
  expect((await exported()).profiles).toEqual([profiles[1]]);
});
