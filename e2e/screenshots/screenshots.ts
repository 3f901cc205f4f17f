import { TOKEN, test } from '../harness/real-apps.ts';
import { setScene } from '../harness/scene.ts';
import { set } from '../harness/test.ts';

async function shoot(ui, name) {
  await ui.page.mouse.move(0, 0);
  await ui.settle();
  await ui.page.screenshot({ path: `docs/images/${name}.png` });
}

test('write the screenshots in docs/images', async ({ tap, server }) => {
  const inspector = await tap.openInspector(await setScene(tap, server));
  await inspector.page.setViewport({ width: 780, height: 570, deviceScaleFactor: 1.5 });
  await inspector.click('.request @ /v1/orders');
  await inspector.shows('API token', '.detail');
  await shoot(inspector, 'inspector');

  await inspector.page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value: 'dark' }]);
  await inspector.click('.header button.mono @ Accept:');
  await inspector.type('application/json');
  await inspector.press('Enter');
  await inspector.click('.header button.mono @ User-Agent');
  await shoot(inspector, 'edit-in-place');

  const options = await tap.openOptions();
  await options.click('.summary @ German');
  await shoot(options, 'editor');
});

test('write the screenshot of a problem', async ({ tap, swagger, api }) => {
  const match = { urls: [{ host: new URL(swagger).host }] };
  const rules = [{ name: 'API token', match, request: [set('Authorization', `Bearer ${TOKEN}`)] }];
  const tab = await tap.openTab(swagger, { rules, cors: true });
  await tab.page.reload();
  await tab.fetch(`${api}/orders`);
  const inspector = await tap.openInspector(tab);
  await inspector.page.setViewport({ width: 780, height: 570, deviceScaleFactor: 1.5 });
  await inspector.click('.request @ /orders');
  await inspector.click('.missed summary');
  await shoot(inspector, 'problem');
});
