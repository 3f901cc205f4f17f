import { expect, test } from 'vitest';
import english from '../../_locales/en/messages.json';
import chinese from '../../_locales/zh_CN/messages.json';
import manifest from '../../manifest.json';
import { withKeysFor } from './shortcuts.ts';

test.each(Object.entries(manifest.commands))('%s has a macOS key without Option, and texts name it', (_, command) => {
  const { default: usual, mac } = command.suggested_key;
  expect(mac).toMatch(/^MacCtrl\+Shift\+[A-Z]$/);
  expect(withKeysFor(true, `(${usual})`)).toBe(`(${mac.replace('MacCtrl', 'Control')})`);
  expect(withKeysFor(false, usual)).toBe(usual);
});

test('no message names Alt on macOS, and none that names a key has a placeholder', () => {
  const naming = [english, chinese].flatMap(Object.values).filter(({ message }) => message.includes('Alt+'));
  expect(naming).not.toEqual([]);
  for (const { message } of naming) expect(withKeysFor(true, message)).not.toMatch(/Alt\+|\$\d/);
});
