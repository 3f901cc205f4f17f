import { basicAuthorization } from '../rules/credentials.ts';
import type { HeaderEdit } from '../rules/schema.ts';
import { clip, Refusal } from '../rules/text.ts';
import { shellWords } from './shell-words.ts';

const MAX_PASTE_LENGTH = 1_000_000;
const set = (name: string, value: string): HeaderEdit => ({ op: 'set', name, value });

/** Reads `Name: value`. */
export function parseHeaderLine(line: string): HeaderEdit {
  const colon = line.indexOf(':');
  if (colon < 1) throw new Refusal('pasteLine', clip(line));
  return set(line.slice(0, colon).trim(), line.slice(colon + 1).trim());
}

/** In cURL, `Name:` removes a header and `Name;` sends it empty. */
function parseCurlHeader(argument: string): HeaderEdit {
  if (/^[^:]+;$/.test(argument)) return set(argument.slice(0, -1), '');
  const edit = parseHeaderLine(argument);
  return edit.value ? edit : { op: 'remove', name: edit.name };
}

const CURL_OPTIONS: [names: string[], read: (argument: string) => HeaderEdit | undefined][] = [
  [['-H', '--header'], parseCurlHeader],
  [['-A', '--user-agent'], (value) => set('User-Agent', value)],
  [['-e', '--referer'], (value) => set('Referer', value)],
  // Without an equals sign, the argument names a cookie file.
  [['-b', '--cookie'], (value) => (value.includes('=') ? set('Cookie', value) : undefined)],
  [['-u', '--user'], (value) => set('Authorization', basicAuthorization(value))],
  [['--oauth2-bearer'], (value) => set('Authorization', `Bearer ${value}`)],
  // These take an argument too, which must not be mistaken for an option.
  ['-d -F -X -o -x -T --data --data-raw --data-binary --data-urlencode --form --json'.split(' '), () => undefined],
];

function parseCurl(command: string): HeaderEdit[] {
  const words = shellWords(command).reverse();
  const edits: HeaderEdit[] = [];
  for (let word = words.pop(); word !== undefined; word = words.pop()) {
    const [, long, longValue] = /^(--[\w-]+)(?:=(.*))?$/s.exec(word) ?? [];
    const [, short, shortValue] = /^-[sSLkvifgGIN]*([HAebudFXoxT])(.+)?$/s.exec(word) ?? [];
    const read = CURL_OPTIONS.find(([names]) => names.includes(long ?? `-${short}`))?.[1];
    if (!read) continue;
    const edit = read(longValue ?? shortValue ?? words.pop() ?? '');
    if (edit) edits.push(edit);
  }
  return edits;
}

function parseLines(text: string): HeaderEdit[] {
  return text
    .split(/\r\n|\r|\n/)
    .map((line) => line.trim())
    .filter((line) => line && !/^(?::|HTTP\/[\d.]+ \d|[A-Z]+ \S+ HTTP\/)/.test(line))
    .map(parseHeaderLine);
}

/** The header edits in pasted `Name: value` lines, or in a cURL command. A repeated name is appended. */
export function parsePaste(pasted: string): HeaderEdit[] {
  if (pasted.length > MAX_PASTE_LENGTH) throw new Refusal('pasteLong');
  const text = pasted.trim().replace(/^\$ /, '');
  const edits = /^curl(?:\.exe)?\s/i.test(text) ? parseCurl(text) : parseLines(text);
  if (edits.length === 0) throw new Refusal('pasteEmpty');
  const seen = new Set<string | undefined>();
  return edits.map((edit) => {
    const key = edit.name?.toLowerCase();
    const repeated = edit.op === 'set' && seen.has(key);
    if (edit.op === 'set') seen.add(key);
    return repeated ? { ...edit, op: 'append' } : edit;
  });
}
