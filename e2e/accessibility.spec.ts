import axe from 'axe-core';
import { setScene } from './harness/scene.ts';
import { expect, test } from './harness/test.ts';

async function expectNoSeriousFinding(ui, place) {
  if (!(await ui.page.evaluate(() => 'axe' in globalThis))) await ui.page.evaluate(`${axe.source}; 0`);
  for (const scheme of ['light', 'dark']) {
    const findings = await ui.page.evaluate(async (scheme) => {
      document.documentElement.style.colorScheme = scheme;
      // The colours are all that differs in the dark.
      const only = scheme === 'dark' && { runOnly: ['color-contrast', 'link-in-text-block'] };
      const { violations } = await axe.run({ resultTypes: ['violations'], ...only });
      const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
      return {
        background: getComputedStyle(document.body).backgroundColor,
        serious: serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
      };
    }, scheme);
    expect(findings, `${place}, ${scheme}`).toEqual({
      background: scheme === 'dark' ? 'rgb(30, 31, 34)' : 'rgb(255, 255, 255)',
      serious: [],
    });
  }
}

test('the inspector has no serious axe-core finding, light or dark', async ({ tap, server }) => {
  const tab = await setScene(tap, server);
  server.route('/v1/cart', { status: 204 });
  await tab.fetch(`${server.B}/v1/cart`, { method: 'PUT' });
  const ui = await tap.openInspector(tab);
  await ui.type('Acc');
  await expectNoSeriousFinding(ui, 'suggestions');
  // These come with the background's answer, and push the next button down.
  const bars = {
    '.inline button @ Save': '.applied',
    'button @ Make x-request-id a variable': '.taken',
    'button @ Pause': '.banner @ Paused',
  };
  for (const query of [
    '.failures button',
    '.request @ /v1/cart',
    '.missed summary',
    '.request @ /v1/flags',
    '.header button.mono @ Accept:',
    ...Object.keys(bars),
    'button @ Rules',
    '.values button @ de-DE',
    '.summary @ German',
  ]) {
    await ui.click(query);
    if (bars[query]) await ui.find(bars[query]);
    await expectNoSeriousFinding(ui, query);
  }
});

test('the options page has no serious axe-core finding, light or dark', async ({ tap, server }) => {
  const ui = await tap.openOptions();
  await expectNoSeriousFinding(ui, 'empty');
  await setScene(tap, server);
  for (const query of [
    '.summary @ German',
    'summary',
    '.rule button @ Delete',
    '.shared > button',
    'button @ Add variable',
    'nav button @ Start',
    'button @ Settings',
    'button @ Import and export',
  ]) {
    await ui.click(query);
    // The rule goes with the background's answer, which moves the next button up.
    if (query.endsWith('Delete')) await ui.find('.toast button @ Undo');
    await expectNoSeriousFinding(ui, query);
  }
  await ui.giveFile(
    'picker',
    Buffer.from(
      JSON.stringify([{ title: 'P', headers: [{ enabled: true, name: 'X Y', value: '1' }, { value: 'nameless' }] }]),
    ),
  );
  await ui.find('button @ Merge');
  await expectNoSeriousFinding(ui, 'preview');
  await ui.click('button @ URL tester');
  await ui.fill('input @ URL', 'api.localhost');
  await ui.shows('Applies');
  await expectNoSeriousFinding(ui, 'tester');
});
