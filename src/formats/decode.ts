import { MAX_FILE_BYTES } from '../rules/model/limits.ts';
import { Refusal } from '../shared/refusal.ts';

function encodingOf(bytes: Uint8Array): string {
  const [first, second, third, fourth] = bytes;
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0)) throw new Refusal('fileEncoding', 1);
  // Without a byte-order mark, UTF-16 still shows in the zero byte of the ASCII character that JSON starts with.
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return 'utf-8';
}

export function lineAt(source: string, position: number): number {
  return source.slice(0, position).split(/\r\n|\r|\n/).length;
}

/** The text of a saved file. Bytes that are not Unicode could be any code page, so they are refused, not guessed. */
export function decodeFile(bytes: Uint8Array): string {
  if (bytes.length > MAX_FILE_BYTES) throw new Refusal('limitFile');
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    const damaged = new TextDecoder(encoding).decode(bytes);
    throw new Refusal('fileEncoding', lineAt(damaged, damaged.indexOf('\ufffd')));
  }
}
