const STYLE = `
  body { margin: 0; height: 100vh; overflow: hidden; display: flex; flex-direction: column; align-items: center;
    justify-content: center; gap: 20px; font-family: system-ui, sans-serif; color: #fff; background: #17407a }
  h1, p { margin: 0 }
  .shot { border-radius: 8px; box-shadow: 0 6px 24px #0006 }`;

export const image = (png, attributes) => `<img ${attributes} src="data:image/png;base64,${png.toString('base64')}">`;

/** Draws HTML, centred on the brand's blue unless it says otherwise, and gives the PNG. */
export async function draw(tap, html, viewport, options) {
  const page = await tap.newPage();
  await page.setViewport(viewport);
  await page.setContent(`<!doctype html><meta charset="utf-8"><style>${STYLE}</style>${html}`);
  const png = Buffer.from(await page.screenshot(options));
  await page.close();
  return png;
}
