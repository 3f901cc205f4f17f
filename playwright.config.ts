import { defineConfig } from '@playwright/test';

// Files named *.chromium.spec.ts test what only that browser has, such as a worker that stops.
const desktopOnly = process.platform === 'linux' ? [] : ['**/desktop.spec.ts'];

export default defineConfig({
  testDir: 'e2e',
  testMatch: '*.spec.ts',
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 15_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  projects: [
    { name: 'chromium', testIgnore: desktopOnly },
    { name: 'firefox', testIgnore: [...desktopOnly, '**/*.chromium.spec.ts'] },
  ],
});
