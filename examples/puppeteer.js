// node puppeteer.js URL chromium|firefox, with HEADERTAP_CHROMIUM or HEADERTAP_FIREFOX naming the browser
import { connect, firefoxPrefs, prepareExtension } from 'headertap';
import puppeteer from 'puppeteer-core';

const [url, name = 'chromium'] = process.argv.slice(2);
const setting = (value) => ({
  format: 'headertap',
  version: 1,
  profiles: [{ rules: [{ request: [{ op: 'set', name: 'X-Env', value }] }] }],
});

const extension = await prepareExtension({ browser: name, rules: setting('staging') });
const browser = await puppeteer.launch(
  name === 'firefox'
    ? {
        browser: 'firefox',
        executablePath: process.env.HEADERTAP_FIREFOX,
        // These two are needed for connect() only.
        extraPrefsFirefox: firefoxPrefs,
        args: ['--remote-allow-system-access'],
      }
    : { executablePath: process.env.HEADERTAP_CHROMIUM, pipe: true, enableExtensions: true },
);
await browser.installExtension(extension);
const [page] = await browser.pages();
await page.goto(url);

// In the middle of a test: change the rules, and read the log.
const tap = await connect(await browser.newPage(), extension);
const tabId = await tap.listen(page.url());
await tap.setRules(setting('canary'));
await page.reload();
const [entry] = await tap.getLog(tabId);
console.log(entry.request.after.find(({ name }) => name.toLowerCase() === 'x-env').value);
await browser.close();
