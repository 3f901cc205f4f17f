import { cp, mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { LANGUAGES, LISTING_FOLDER } from '../../scripts/listing/listing.ts';
import { expect } from '../harness/test.ts';
import { draw, image } from './artwork.ts';
import { shootEditing, shootProblem, test } from './shots.ts';

// The stores refuse a screenshot or a tile with an alpha channel.
const [RGB, RGBA] = [2, 6];
const formatOf = (png) => ({ width: png.readUInt32BE(16), height: png.readUInt32BE(20), colorType: png[25] });

for (const [language, { captions, tagline }] of Object.entries(LANGUAGES)) {
  test(`write the stores' pictures in ${language}`, async ({ startTap, copy, server, swagger, api }) => {
    // Chromium takes its language from the system, and may lack the pack for this one.
    await cp(join('_locales', language), join(copy, '_locales/en'), { recursive: true });
    const tap = await startTap({ extension: copy });
    const shots = { ...(await shootEditing(tap, server)), ...(await shootProblem(tap, swagger, api)) };
    const folder = join(LISTING_FOLDER, language, 'images');
    await mkdir(folder, { recursive: true });

    async function write(name, width, height, html, colorType = RGB) {
      const png = await draw(tap, html, { width, height }, { omitBackground: colorType === RGBA });
      expect(formatOf(png), name).toEqual({ width, height, colorType });
      await writeFile(join(folder, `${name}.png`), png);
    }

    for (const [index, [name, caption]] of Object.entries(captions).entries()) {
      const html = `<h1>${caption}</h1>${image(shots[name], 'class="shot" height="684"')}`;
      await write(`screenshot-${index + 1}-${name}`, 1280, 800, html);
    }
    const icon = await readFile('public/icons/ready-128.png');
    const brand = (size) => `<div style="display: grid; justify-items: center; gap: .4em; font-size: ${size}px">
      ${image(icon, 'style="width: 5em"')}<h1>HeaderTap</h1><p>${tagline}</p></div>`;
    await write('tile-small', 440, 280, brand(19));
    const beside = `<style>body { flex-direction: row; gap: 70px }</style>`;
    await write('tile-marquee', 1400, 560, beside + brand(25) + image(shots.problem, 'class="shot" height="480"'));
    // Chrome's store wants 96 pixels of artwork. The icon's own is seven eighths of its width.
    await write('icon', 128, 128, `<style>body { background: none }</style>${image(icon, 'width="110"')}`, RGBA);
  });
}
