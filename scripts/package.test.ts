import { execFileSync } from 'node:child_process';
import { mkdir, mkdtemp, readFile, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import project from '../package.json';
import { builtExtensionPath, readFiles } from '../src/node/extension-files.ts';

const TSX = resolve('node_modules/tsx/dist/cli.mjs');
const archive = (folder, name) => readFile(join(folder, `release/headertap-${project.version}-${name}.zip`));

test('the source archive, built elsewhere and in another time zone, gives the same zips byte for byte', async () => {
  execFileSync(process.execPath, [TSX, 'scripts/package.ts']);
  const folder = await mkdtemp(join(tmpdir(), 'headertap-test-'));
  for (const [name, content] of Object.entries(unzipSync(await archive('.', 'source')))) {
    await mkdir(dirname(join(folder, name)), { recursive: true });
    await writeFile(join(folder, name), content);
  }
  await symlink(resolve('node_modules'), join(folder, 'node_modules'), 'junction');
  // vitest's NODE_ENV would make it a development build.
  const options = { cwd: folder, stdio: 'pipe', env: { ...process.env, NODE_ENV: undefined, TZ: 'Pacific/Auckland' } };
  for (const script of ['build', 'package']) execFileSync(process.execPath, [TSX, `scripts/${script}.ts`], options);
  for (const name of ['chrome', 'firefox', 'source'])
    expect((await archive(folder, name)).equals(await archive('.', name)), name).toBe(true);

  // The rest of `npm run package` must not fail there, though it can take no pictures.
  execFileSync(process.execPath, [TSX, 'scripts/listing/write.ts'], options);
  const listed = (path) => readFile(join(folder, 'release/listing', path), 'utf8');
  expect(await listed('en/firefox/reviewer-note.txt')).toContain('npm run package:zips');
  expect(await listed('zh_CN/chrome/permissions.txt')).toMatch(/^declarativeNetRequest\n\p{Script=Han}/mu);
  await rm(folder, { recursive: true });
});

test.each(['chromium', 'firefox'])(
  'the %s build carries the licence of each library that it bundles',
  async (browser) => {
    const notices = await readFile(`dist/${browser}/THIRD-PARTY-NOTICES.md`, 'utf8');
    for (const file of [
      'preact/LICENSE',
      'valibot/LICENSE.md',
      'zustand/LICENSE',
      ...(browser === 'firefox' ? ['idb-keyval/LICENCE'] : []),
    ]) {
      expect(notices, file).toContain((await readFile(`node_modules/${file}`, 'utf8')).trim());
    }
    const mpl = await readFile('node_modules/webextension-polyfill/LICENSE', 'utf8');
    expect(notices).toContain(
      /This Source Code Form is subject[\s\S]*?MPL\/2\.0\/\./.exec(mpl)[0].replaceAll('\n  ', '\n'),
    );
    expect(notices).toContain('https://github.com/mozilla/webextension-polyfill');
  },
);

test.each(['chromium', 'firefox'])('the %s build is under 400 kB unpacked', async (browser) => {
  const files = [...(await readFiles(builtExtensionPath(browser))).values()];
  expect(files.reduce((sum, { length }) => sum + length, 0)).toBeLessThan(400_000);
});
