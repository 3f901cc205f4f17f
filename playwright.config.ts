import { defineConfig } from '@playwright/test';
import { INTERVALS } from './e2e/harness/expect.ts';

// Files named *.chromium.spec.ts or *.firefox.spec.ts test what only that browser has, such as a worker that stops.
const desktopOnly = process.platform === 'linux' ? [] : ['**/desktop.spec.ts'];

export default defineConfig({
  testDir: 'e2e',
  testMatch: '*.spec.ts',
  // Much of a test is waiting for a browser, so a second worker pays even on two cores.
  workers: 2,
  timeout: 120_000,
  expect: { timeout: 15_000, toPass: { intervals: INTERVALS } },
  forbidOnly: Boolean(process.env.CI),
  // Real browsers now and then stall on a small, busy machine. A test that needed a second try is reported as flaky.
  retries: process.env.CI ? 2 : 0,
  reporter: 'list',
  projects: [
    { name: 'chromium', testIgnore: [...desktopOnly, '**/*.firefox.spec.ts'] },
    { name: 'firefox', testIgnore: [...desktopOnly, '**/*.chromium.spec.ts'] },
  ],
});
