import { defineConfig } from '@playwright/test';

export default defineConfig({
  testMatch: 'screenshots.ts',
  outputDir: '../../test-results',
  projects: [{ name: 'chromium' }],
});
