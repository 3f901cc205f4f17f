import { defineConfig } from '@playwright/test';

// Files named *.chromium.spec.ts or *.firefox.spec.ts test what only that browser has, such as a worker that stops.
const desktopOnly = process.platform === 'linux' ? [] : ['**/desktop.spec.ts'];

export default defineConfig({
  testDir: 'e2e',
  testMatch: '*.spec.ts',
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 15_000 },
  forbidOnly: Boolean(process.env.CI),
  // Real browsers now and then stall on a small, busy machine. A test that needed a second try is reported as flaky.
  retries: process.env.CI ? 2 : 0,
  reporter: 'list',
  projects: [
    { name: 'chromium', testIgnore: [...desktopOnly, '**/*.firefox.spec.ts'] },
    { name: 'firefox', testIgnore: [...desktopOnly, '**/*.chromium.spec.ts'] },
  ],
});
