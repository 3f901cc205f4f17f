import { parseArgs } from 'node:util';
import { launch } from '../src/node/browsers/launch.ts';
import { hasDisplay } from '../src/node/browsers/settings.ts';
import { LISTEN_KEY } from './playground/page.ts';
import { selfCheck } from './playground/self-check.ts';
import { startPlayground } from './playground/server.ts';
import { ensureInstalled, runScript } from './system-packages.ts';

await runScript(async () => {
  const { values } = parseArgs({ options: { firefox: { type: 'boolean' }, headless: { type: 'boolean' } } });
  const browser = values.firefox ? 'firefox' : 'chromium';
  ensureInstalled([browser]);
  const playground = await startPlayground();
  try {
    if (values.headless || !hasDisplay()) {
      console.log(`No display: checking HeaderTap in headless ${browser}, on ${playground.url}`);
      await selfCheck(playground, browser);
    } else {
      const session = await launch({ browser, url: playground.url, headless: false, profile: `.profiles/${browser}` });
      console.log(`The playground is open at ${playground.url}. Press ${LISTEN_KEY} there. Close the browser to stop.`);
      await session.ended;
    }
  } finally {
    playground.close();
  }
});
