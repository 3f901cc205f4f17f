import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { toUserJs } from './settings.ts';

const MARK = ' // set by HeaderTap';
const OUR_LINES = new RegExp(`^user_pref\\(.*${MARK}\\r?\\n`, 'gm');

/** Adds preferences to a profile's user.js. The user's own lines stay, and come last, so they win. */
export async function addUserPrefs(profile: string, prefs: Record<string, unknown>): Promise<void> {
  const path = join(profile, 'user.js');
  // Latin-1 gives every byte back, whatever the file's encoding.
  const before = existsSync(path) ? await readFile(path, 'latin1') : '';
  const after = toUserJs(prefs).replaceAll('\n', `${MARK}\n`) + before.replace(OUR_LINES, '');
  if (after !== before) await writeFile(path, after, 'latin1');
}
