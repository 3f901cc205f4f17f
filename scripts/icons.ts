import { chromium } from '@playwright/test';
import { requireBrowser } from '../src/node/browsers/find.ts';

// Header lines, on a shape for each state: a square, a disc, and a crossed-out outline.
const lines = (color: string): string =>
  `<path d="M4 5h2m1 0h5M4 8h2m1 0h5M4 11h2m1 0h3" stroke="${color}" stroke-width="2"/>`;

const ICONS = {
  ready: `<rect x="1" y="1" width="14" height="14" rx="3" fill="#2a6fc9"/>${lines('#fff')}`,
  listening: `<circle cx="8" cy="8" r="8" fill="#17883f"/><circle cx="8" cy="8" r="2" fill="#fff"/>
    <path d="M4.6 4.4a5 5 0 000 7.2M11.4 4.4a5 5 0 010 7.2" fill="none" stroke="#fff" stroke-width="1.6" stroke-linecap="round"/>`,
  unavailable: `<g fill="none" stroke="#868b94" stroke-width="1.5"><rect x="1.75" y="1.75" width="12.5" height="12.5" rx="2.5"/>
    <path d="M3 13L13 3"/></g>`,
};

const browser = await chromium.launch({ executablePath: requireBrowser('chromium') });
const page = await browser.newPage();
for (const [state, shapes] of Object.entries(ICONS)) {
  for (const size of state === 'ready' ? [16, 32, 128] : [16, 32]) {
    await page.setContent(
      `<svg viewBox="0 0 16 16" width="${size}" height="${size}" style="display:block">${shapes}</svg>`,
    );
    await page.locator('svg').screenshot({ path: `public/icons/${state}-${size}.png`, omitBackground: true });
  }
}
await browser.close();
