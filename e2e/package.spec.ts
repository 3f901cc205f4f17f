import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { findPythonWith } from '../scripts/system-packages.ts';
import { run, test } from './harness/installed-package.ts';
import { filesHolding } from './harness/storage.ts';
import { TABS_AT_START } from './harness/tap.ts';
import { expect, ruleFile, set } from './harness/test.ts';

const DRIVERS = { chromium: ['playwright', 'puppeteer', 'selenium'], firefox: ['puppeteer'] };

test('in each example, the very first request is edited, and rules change in mid-test', async ({
  installed,
  target,
  server,
}) => {
  for (const driver of DRIVERS[target]) {
    const { stdout } = await run('node', [`${driver}.js`, `${server.A}/${driver}`, target], installed);
    const sent = server.requests.filter(({ path }) => path === `/${driver}`).map(({ headers }) => headers['x-env']);
    expect([sent, stdout], driver).toEqual([['staging', 'canary'], 'canary\n']);
  }
  // Debian has no geckodriver.
  if (target === 'firefox') return;
  const { stdout } = await run(
    findPythonWith('selenium') ?? 'python3',
    ['selenium_python.py', `${server.A}/python`],
    installed,
  );
  const sent = server.requests.filter(({ path }) => path === '/python').map(({ headers }) => headers['x-env']);
  expect([sent, stdout]).toEqual([['staging'], 'Test page\n']);
});

test('headertap prepare builds in --rules, -H for the URL’s origin, and a secret --var that stays off the disk', async ({
  installed,
  target,
  startTap,
  server,
  scratch,
}) => {
  const request = [{ ...set('X-T', '{{var.TOKEN}}'), template: true }];
  const file = join(scratch, 'rules.json');
  await writeFile(file, ruleFile([{ variables: [{ name: 'TOKEN', secret: true }], rules: [{ request }] }]));
  const token = 'kxqvzjwmdk';
  const { stdout } = await run(
    'node_modules/.bin/headertap',
    ['prepare', server.A, '-H', 'X-Env: staging', '--rules', file, '--var', 'TOKEN', `--${target}`],
    { ...installed, env: { ...installed.env, TOKEN: token } },
  );
  const extension = stdout.trimEnd();
  const { controlUrl, connect } = await import(join(installed.cwd, 'node_modules/headertap/dist/node/index.js'));
  const tap = await startTap({ extension, origin: (await controlUrl(extension)).replace('/blank.html', '') });
  await tap.openTab(`${server.A}/own`);
  const tab = await tap.openTab(`${server.B}/other`);
  const sent = ['/own', '/other'].map((path) => server.last(path).headers);
  expect(sent.map((headers) => [headers['x-t'], headers['x-env']])).toEqual([
    [token, 'staging'],
    [token, undefined],
  ]);

  const client = await connect(await tap.newPage(), extension);
  const refused = JSON.parse(ruleFile([{ rules: [{ request: [set('X Y', '1')] }] }]));
  await expect(client.setRules(refused)).rejects.toThrow('X Y');
  await tab.fetch('/kept');
  await client.send({ type: 'setVariable', name: 'TOKEN', value: '' });
  await tab.fetch('/lost');
  expect(['/kept', '/lost'].map((path) => server.last(path).headers['x-t'])).toEqual([token, undefined]);
  await tap.quit();
  expect(await filesHolding(tap, token)).toEqual([]);
});

test('headertap open applies --rules everywhere, and -H to the URL’s origin and its WebSockets only', async ({
  installed,
  target,
  server,
  serve,
  scratch,
}) => {
  const otherPort = await serve();
  server.page(
    '/page',
    `<img src="${server.B}/host"><img src="${server.origin('files.a')}/subdomain"><img src="${otherPort.A}/port">
    <script>new WebSocket('ws://' + location.host + '/socket')</script>`,
  );
  await writeFile(
    join(installed.cwd, 'rules.json'),
    JSON.stringify([{ title: 'P', headers: [{ enabled: true, name: 'X-File', value: '1' }] }]),
  );
  const profile = join(scratch, 'kept');
  const ownPref = 'user_pref("general.useragent.override", "Mine");\n';
  await mkdir(profile);
  await writeFile(join(profile, 'user.js'), ownPref);
  const args = [
    'open',
    '--profile',
    profile,
    `${server.A}/page`,
    '--rules',
    'rules.json',
    '-H',
    'X-Token: a: b',
    '--headless',
    `--${target}`,
  ];
  const child = spawn('node_modules/.bin/headertap', args, installed);
  let printed = '';
  child.stdout.on('data', (chunk) => (printed += chunk));
  const requests = () => [...server.requests, ...otherPort.requests];
  await expect.poll(() => requests().length, { timeout: 60_000 }).toBe(5);
  await expect.poll(() => printed).toContain(`${server.A} and its WebSockets only`);
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([0, null]);
  expect(
    Object.fromEntries(requests().map(({ path, headers }) => [path, [headers['x-file'], headers['x-token']]])),
  ).toEqual({
    '/page': ['1', 'a: b'],
    '/socket': ['1', 'a: b'],
    '/host': ['1', undefined],
    '/subdomain': ['1', undefined],
    '/port': ['1', undefined],
  });
  expect(await readFile(join(profile, 'user.js'), 'utf8')).toContain(ownPref);
  if (target === 'firefox') expect(server.last('/page').headers['user-agent']).toBe('Mine');
});

test('a prepared copy shows its rules, appends once, stays quiet, and a reused profile takes new rules', async ({
  installed,
  target,
  startTap,
  server,
  scratch,
}) => {
  const { prepareExtension, controlUrl, connect } = await import(
    join(installed.cwd, 'node_modules/headertap/dist/node/index.js')
  );
  const prepare = async (value) => {
    const rules = JSON.parse(
      ruleFile([{ rules: [{ name: 'Built in', request: [{ op: 'append', name: 'Via', value }] }] }]),
    );
    const extension = await prepareExtension({ browser: target, rules, outDir: join(scratch, 'out') });
    return { extension, origin: (await controlUrl(extension)).replace('/blank.html', '') };
  };
  const tap = await startTap({ ...(await prepare('one')), keepStartPage: true });
  expect(await tap.tabIds()).toHaveLength(TABS_AT_START);
  await (await tap.openOptions()).shows('Built in');
  const tab = await tap.openTab(`${server.A}/page`);
  expect([server.last('/page').headers.via, await tap.run(() => browser.notifications.getAll())]).toEqual(['one', {}]);

  const client = await connect(await tap.newPage(), tap.options.extension);
  await expect(client.setRules(JSON.parse(ruleFile([{ rules: [{ request: [set('X Y', '1')] }] }])))).rejects.toThrow(
    'not a header name',
  );
  await tab.fetch('/kept');
  await client.send({ type: 'setPaused', paused: true });
  await tab.fetch('/paused');
  expect([server.last('/kept').headers.via, server.last('/paused').headers.via]).toEqual(['one', undefined]);

  await tap.quit();
  await tap.launch(await prepare('two'));
  await tap.openTab(`${server.A}/page`);
  expect(server.last('/page').headers.via).toBe('two');
});

test('the package’s types check a caller', async ({ installed, target }) => {
  const source = `import { prepareExtension, type RuleFile } from 'headertap';
const rules: RuleFile = { format: 'headertap', version: 1, profiles: [] };
export const path: string = await prepareExtension({ browser: '${target}', rules });
// @ts-expect-error
await prepareExtension({ browser: 'safari' });`;
  await writeFile(join(installed.cwd, 'caller.ts'), source);
  const { stdout } = await run(
    resolve('node_modules/.bin/tsc'),
    ['--noEmit', '--strict', '--module', 'nodenext', 'caller.ts'],
    installed,
  ).catch((error) => error);
  expect(stdout).toBe('');
  const manifest = JSON.parse(
    await readFile(join(installed.cwd, `node_modules/headertap/dist/${target}/manifest.json`), 'utf8'),
  );
  expect((await run('node_modules/.bin/headertap', ['--version'], installed)).stdout).toBe(`${manifest.version}\n`);
});

test('npm start passes its self-check', async ({ target }) => {
  const { stdout } = await run('node_modules/.bin/tsx', [
    'scripts/start.ts',
    '--headless',
    ...(target === 'firefox' ? ['--firefox'] : []),
  ]);
  expect(stdout).toContain('Self-check passed');
});
