import { ensureInstalled, runScript } from './system-packages.ts';

const DESKTOP_TOOLS = { Xvfb: 'xvfb', xdotool: 'xdotool' };

await runScript(() =>
  ensureInstalled(
    ['chromium', 'firefox'],
    {
      chromedriver: 'chromium-driver',
      openssl: 'openssl',
      curl: 'curl',
      ...(process.platform === 'linux' && DESKTOP_TOOLS),
    },
    ['selenium'],
  ),
);
