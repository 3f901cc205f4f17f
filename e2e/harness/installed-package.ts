import { execFile } from 'node:child_process';
import { cp, mkdir, mkdtemp, readdir, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import project from '../../package.json' with { type: 'json' };
import { requireBrowser } from '../../src/node/browsers/find.ts';
import {
  CHROMIUM_FLAGS,
  FIREFOX_PREFS,
  OFFLINE_CHROMIUM_FLAGS,
  OFFLINE_FIREFOX_PREFS,
  toUserJs,
} from '../../src/node/browsers/settings.ts';
import { test as base } from './test.ts';

export const run = promisify(execFile);

/** Scripts that start the browsers kept to loopback, for programs that know nothing of this suite. */
async function writeOfflineBrowsers(folder) {
  const prefs = toUserJs({ ...FIREFOX_PREFS, ...OFFLINE_FIREFOX_PREFS });
  const scripts = {
    CHROMIUM: `exec '${requireBrowser('chromium')}' '${[...CHROMIUM_FLAGS, ...OFFLINE_CHROMIUM_FLAGS].join("' '")}' "$@"`,
    FIREFOX: `for word; do [ "$last" = --profile ] && echo '${prefs}' >> "$word/user.js"; last=$word; done
MOZ_REMOTE_SETTINGS_DEVTOOLS=1 exec '${requireBrowser('firefox')}' "$@"`,
  };
  const env = {};
  for (const [name, script] of Object.entries(scripts)) {
    env[`HEADERTAP_${name}`] = join(folder, name);
    await writeFile(join(folder, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  }
  return env;
}

export const test = base.extend({
  /** An empty project, into which the packed package has been installed. Gives options for running things there. */
  installed: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's dependencies from this pattern
    async ({}, use) => {
      const root = await mkdtemp(join(tmpdir(), 'headertap-test-'));
      const cwd = join(root, 'project');
      await mkdir(cwd);
      // The dependencies are packed too, so that the installation needs no registry.
      const folders = ['.', ...Object.keys(project.dependencies).map((name) => `./node_modules/${name}`)];
      await run('npm', ['pack', '--ignore-scripts', '--pack-destination', root, ...folders]);
      const tarballs = (await readdir(root)).filter((name) => name.endsWith('.tgz')).map((name) => join(root, name));
      await writeFile(join(cwd, 'package.json'), '{ "type": "module" }');
      await run('npm', ['install', '--offline', '--no-audit', ...tarballs], { cwd });
      for (const driver of ['playwright-core', 'puppeteer-core', 'selenium-webdriver']) {
        await symlink(resolve('node_modules', driver), join(cwd, 'node_modules', driver));
      }
      await cp('examples', cwd, { recursive: true });
      await use({ cwd, timeout: 90_000, env: { ...process.env, ...(await writeOfflineBrowsers(root)), TMPDIR: root } });
      await rm(root, { recursive: true, force: true, maxRetries: 5 });
    },
    { scope: 'worker', timeout: 180_000 },
  ],
});
