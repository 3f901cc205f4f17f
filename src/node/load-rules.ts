import { createReadStream } from 'node:fs';
import { decodeFile } from '../formats/decode.ts';
import { type ReadRules, readRules } from '../formats/read-rules.ts';
import { MAX_FILE_BYTES } from '../rules/model/limits.ts';
import type { Profile } from '../rules/model/schema.ts';
import { Refusal } from '../shared/refusal.ts';
import { HeaderTapError, say, sayError } from './messages.ts';
import type { RuleSource } from './types.ts';

const FILE_ERRORS: Record<string, string> = {
  ENOENT: 'There is no such file.',
  EISDIR: 'That is a folder, not a file.',
  EACCES: 'Permission to read it was denied.',
};

async function readLimited(stream: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > MAX_FILE_BYTES) throw new Refusal('limitFile');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Reads rules with the same code as the options page. The path `-` is standard input. */
export async function loadRules(source: RuleSource): Promise<ReadRules> {
  const isPath = typeof source === 'string' || source instanceof URL;
  try {
    if (!isPath) return readRules(JSON.stringify(source) ?? '');
    return readRules(decodeFile(await readLimited(source === '-' ? process.stdin : createReadStream(source))));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (!code && !(error instanceof Refusal)) throw error;
    const name = source === '-' ? 'standard input' : isPath ? String(source) : 'rules';
    throw new HeaderTapError(`${name}: ${FILE_ERRORS[code ?? ''] ?? sayError(error)}`, { cause: error });
  }
}

/** For the package's API, which has no output of its own: skipped rules become process warnings. */
export async function loadProfiles(source: RuleSource): Promise<Profile[]> {
  const { profiles, skipped } = await loadRules(source);
  for (const { name, reason } of skipped) process.emitWarning(`Skipped “${name}”: ${say(reason)}`, 'HeaderTapWarning');
  return profiles;
}
