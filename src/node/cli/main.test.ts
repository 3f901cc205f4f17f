import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';

const headertap = (args, input = '') =>
  spawnSync(process.execPath, ['dist/node/cli.js', ...args], { input, encoding: 'utf8' });
const row = (name, value, more) => ({ enabled: true, name, value, ...more });
const FILE = JSON.stringify(
  [
    {
      title: 'Pé\u001b[2J',
      headers: [row('X-A', '1'), row('X-L', 'b', { appendMode: 'comma' }), row('X-F', 'function () {}')],
    },
  ],
  null,
  1,
);

test('convert prints a rule file, with skips on standard error, however the input was saved', () => {
  const { status, stdout, stderr } = headertap(['convert', '-'], FILE);
  expect([status, JSON.parse(stdout).profiles[0].rules.length]).toEqual([0, 2]);
  expect(stderr).toContain('skipped: X-F: It is a function');
  expect(headertap(['convert', '-'], Buffer.from(`\ufeff${FILE.replaceAll('\n', '\r\n')}`, 'utf16le')).stdout).toBe(
    stdout,
  );
  expect(headertap(['convert', '-'], stdout)).toMatchObject({ stdout, stderr: '' });
});

test('check prints each rule’s state per browser, and fails only for a browser that has a fault', () => {
  const converted = headertap(['convert', '-'], FILE).stdout;
  const { status, stdout } = headertap(['check', '-'], converted);
  expect(stdout).toMatch(
    /^Pé\\u001b\[2J \/ X-L\n {2}chromium: unsupported - Chromium cannot append.*\n {2}firefox: {2}active$/m,
  );
  expect([status, headertap(['check', '-', '--firefox'], converted).status]).toEqual([1, 0]);
});

test('explain answers for the chosen browser', () => {
  const names = (...flags) =>
    JSON.parse(headertap(['explain', '-', 'https://a.test/', ...flags], FILE).stdout).request.map(({ name }) => name);
  expect([names(), names('--firefox')]).toEqual([['X-A'], ['X-A', 'X-L']]);
});

test('--var fills a variable from its argument or the environment, and a file’s transfers are told', () => {
  const read = (name) => ({ name: `X-${name}`, value: `{{var.${name}}}`, template: true });
  const variables = [
    { name: 'a', secret: true },
    { name: 'HOME', from: { host: 'b.test', header: 'X-Key' } },
  ];
  const profile = { match: { urls: [{ host: 'a.test' }] }, variables, rules: [{ request: [read('a'), read('HOME')] }] };
  const file = JSON.stringify({ format: 'headertap', version: 1, profiles: [profile] });
  const { stdout, stderr } = headertap(['explain', '-', 'https://a.test/', '--var', 'a=b=c', '--var', 'HOME'], file);
  expect(JSON.parse(stdout).request.map(({ value }) => value)).toEqual(['b=c', process.env.HOME]);
  expect(stderr).toContain('X-Key is taken from the traffic of b.test, and sent to a.test.');
  expect(headertap(['check', '-'], file).stdout).toMatch(/chromium: off - .*a, HOME/);
  expect(headertap(['check', '-', '--var', 'b=1'], file)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('“b”'),
  });
  expect(headertap(['check', '-', '--var', 'a=1\r\nX: 2'], file)).toMatchObject({ status: 1, stdout: '' });
});

test('prepare prints the path alone, tells skips on standard error, and writes nothing for a faulty rule', () => {
  const out = mkdtempSync(join(tmpdir(), 'headertap test é-'));
  onTestFinished(() => rmSync(out, { recursive: true }));
  const prepare = (...flags) => headertap(['prepare', '--rules', '-', '--out', out, ...flags], FILE);
  expect(prepare()).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('unsupported in chromium'),
  });
  expect(readdirSync(out)).toEqual([]);
  expect(prepare('--firefox')).toMatchObject({
    status: 0,
    stdout: `${out}\n`,
    stderr: expect.stringContaining('skipped: X-F'),
  });
  expect(readFileSync(join(out, 'built-in.js'), 'utf8')).toContain('X-L');
  expect(prepare('--firefox', '--zip').stdout).toBe(`${join(out, 'headertap.zip')}\n`);
});

test.each([
  [['prepare', '-H', 'X: 1'], 2, '-H needs a URL'],
  [['prepare', 'rules.json'], 2, 'goes after --rules'],
  [['prepare', '--var', 'a=1'], 2, '--var needs --rules'],
  [['prepare', '--out', ''], 2, '--out needs a folder'],
  [['prepare', '--out', 'package.json'], 1, 'Cannot use'],
  [['prepare', 'a.localhost', '-H', 'X: 1\r\nY: 2'], 1, 'X'],
  [['check', '-', '--var', 'NO_SUCH_NAME'], 1, 'the environment has no NO_SUCH_NAME'],
  [['open', '--var', 'a=1'], 2, '--var needs --rules'],
  [[], 2, 'Name a command'],
  [['frob'], 2, 'no command'],
  [['convert'], 2, 'convert FILE'],
  [['convert', '-', '--frob'], 2, '--frob'],
  [['convert', '-', '--firefox'], 2, 'no option'],
  [['open', '-H', 'X: 1'], 2, '-H needs a URL'],
  [['open', 'a.localhost', '-H', 'X'], 1, 'Name: value'],
  [['open', 'a.localhost', '-H', 'X Y: 1'], 1, 'not a header name'],
  [['convert', 'missing.json'], 1, 'missing.json: There is no such file'],
  [['convert', 'src'], 1, 'folder'],
  [['check', 'package.json'], 1, 'not a file of HeaderTap'],
  [['explain', '-', 'nonsense'], 1, 'not a full URL'],
])('%j exits with %i and no stack trace', (args, status, message) => {
  const result = headertap(args);
  expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(message) });
  expect(result.stderr).not.toMatch(/\n\s+at /);
});
