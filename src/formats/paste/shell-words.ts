import { fromByteString, toByteString } from '../../shared/http.ts';
import { Refusal } from '../../shared/refusal.ts';

const PIECE = /(\s+)|\\\r?\n|\\(.)|'([^']*)'|\$'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"|([^\s'"\\$]+|\$(?!'))/sy;
const NAMED_ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

function unescapeAnsi(body: string): string {
  const bytes = toByteString(body).replace(
    /\\(?:x([\da-f]{1,2})|([0-7]{1,3})|u([\da-f]{1,4})|(.))/gis,
    (_, hex?: string, octal?: string, unicode?: string, other = '') => {
      if (unicode) return toByteString(String.fromCharCode(Number.parseInt(unicode, 16)));
      if (hex) return String.fromCharCode(Number.parseInt(hex, 16));
      return octal ? String.fromCharCode(Number.parseInt(octal, 8) & 255) : (NAMED_ESCAPES[other] ?? other);
    },
  );
  return fromByteString(bytes);
}

/** Splits a command into words as a POSIX shell would, or cmd.exe, but expands nothing. */
export function shellWords(command: string): string[] {
  const forCmd = /^\S+ +(?:--url +)?\^"|\s\^\r?\n/.test(command);
  const source = forCmd ? command.replace(/\^(?:\r?\n|(.))/gs, '$1') : command;
  const words: string[] = [];
  let word: string | undefined;
  for (PIECE.lastIndex = 0; PIECE.lastIndex < source.length; ) {
    const piece = PIECE.exec(source);
    if (!piece) throw new Refusal('pasteQuote');
    const [, space, escaped, single, ansi, double, plain] = piece;
    if (space) {
      if (word !== undefined) words.push(word);
      word = undefined;
      continue;
    }
    const unquoted = double?.replace(/\\(?:\r?\n|(["\\$`]))/g, '$1');
    const added = escaped ?? single ?? unquoted ?? plain ?? (ansi === undefined ? undefined : unescapeAnsi(ansi));
    if (added !== undefined) word = (word ?? '') + added;
  }
  return word === undefined ? words : [...words, word];
}
