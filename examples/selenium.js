// node selenium.js URL, with HEADERTAP_CHROMIUM naming the browser and chromedriver on the PATH
import { connect, prepareExtension } from 'headertap';
import chrome from 'selenium-webdriver/chrome.js';

const url = process.argv[2];
const setting = (value) => ({
  format: 'headertap',
  version: 1,
  profiles: [{ rules: [{ request: [{ op: 'set', name: 'X-Env', value }] }] }],
});

const extension = await prepareExtension({ browser: 'chromium', rules: setting('staging'), zip: true });
const options = new chrome.Options()
  .setChromeBinaryPath(process.env.HEADERTAP_CHROMIUM)
  .addArguments('--headless')
  .addExtensions(extension);
const driver = chrome.Driver.createSession(options, new chrome.ServiceBuilder('chromedriver').build());
await driver.get(url);

// In the middle of a test: change the rules, and read the log.
const tap = await connect(driver, extension);
const tabId = await tap.listen(await driver.getCurrentUrl());
await tap.setRules(setting('canary'));
await driver.navigate().refresh();
const [entry] = await tap.getLog(tabId);
console.log(entry.request.after.find(({ name }) => name.toLowerCase() === 'x-env').value);
await driver.quit();
