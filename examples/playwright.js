// node playwright.js URL
import { connect, prepareExtension } from 'headertap';
import { chromium } from 'playwright-core';

const url = process.argv[2];
const setting = (value) => ({
  format: 'headertap',
  version: 1,
  profiles: [{ rules: [{ request: [{ op: 'set', name: 'X-Env', value }] }] }],
});

const extension = await prepareExtension({ browser: 'chromium', rules: setting('staging') });
const context = await chromium.launchPersistentContext('', {
  // Playwright's own Chromium, unless HEADERTAP_CHROMIUM names another.
  channel: 'chromium',
  executablePath: process.env.HEADERTAP_CHROMIUM,
  args: [`--disable-extensions-except=${extension}`, `--load-extension=${extension}`],
});
const [page] = context.pages();
await page.goto(url);

// In the middle of a test: change the rules, and read the log.
const tap = await connect(await context.newPage(), extension);
const tabId = await tap.listen(page.url());
await tap.setRules(setting('canary'));
await page.reload();
const [entry] = await tap.getLog(tabId);
console.log(entry.request.after.find(({ name }) => name.toLowerCase() === 'x-env').value);
await context.close();
