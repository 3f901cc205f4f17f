import type { HeaderEdit } from '../../rules/model/schema.ts';
import { basicAuthorization } from '../../shared/credentials.ts';
import { Refusal } from '../../shared/refusal.ts';
import { clip, type Text, text } from '../../shared/text.ts';
import { shellWords } from './shell-words.ts';

const MAX_PASTE_LENGTH = 1_000_000;
/** A copied command may start with comments, and with its body on the way into a pipe. */
const BEFORE_CURL = /^(?:#.*\r?\n)*(?:printf '[^']*' \|\s+)?(?=curl\s)/;
const COMPUTED_SCHEMES = ['--digest', '--ntlm', '--ntlm-wb', '--negotiate', '--anyauth', '--aws-sigv4'];

export interface Paste {
  edits: HeaderEdit[];
  leftOut: { name: string; reason: Text }[];
}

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
  // These take an argument too, which must not be mistaken for an option.
  ['-d -F -X -o -x -T --data --data-raw --data-binary --data-urlencode --form --json'.split(' '), () => undefined],
];

/** What cURL would send for `-u` and its relatives. Only Basic and Bearer are the same for every request. */
function curlAuthorization(options: Map<string, string>): Paste {
  const leaveOut = (reason: Text): Paste => ({ edits: [], leftOut: [{ name: 'Authorization', reason }] });
  const send = (value: string): Paste => ({ edits: [set('Authorization', value)], leftOut: [] });
  const scheme = COMPUTED_SCHEMES.find((name) => options.has(name));
  const [user, bearer] = [options.get('--user'), options.get('--oauth2-bearer')];
  if (scheme) return leaveOut(text('pasteScheme', scheme));
  if (bearer !== undefined) return send(`Bearer ${bearer}`);
  if (user === undefined) return { edits: [], leftOut: [] };
  return user.includes(':') ? send(basicAuthorization(user)) : leaveOut(text('pastePrompt', clip(user)));
}

function parseCurl(command: string): Paste {
  const words = shellWords(command).reverse();
  const edits: HeaderEdit[] = [];
  const authOptions = new Map<string, string>();
  for (let word = words.pop(); word !== undefined; word = words.pop()) {
    const [, long, longValue] = /^(--[\w-]+)(?:=(.*))?$/s.exec(word) ?? [];
    const [, short, shortValue] = /^-[sSLkvifgGIN]*([HAebudFXoxT])(.+)?$/s.exec(word) ?? [];
    const name = long ?? (short === 'u' ? '--user' : `-${short}`);
    const argument = (): string => longValue ?? shortValue ?? words.pop() ?? '';
    if (name === '--user' || name === '--oauth2-bearer') authOptions.set(name, argument());
    else if (COMPUTED_SCHEMES.includes(name)) authOptions.set(name, '');
    const edit = CURL_OPTIONS.find(([names]) => names.includes(name))?.[1](argument());
    if (edit) edits.push(edit);
  }
  // A header that is given outright takes the place of the one that cURL would make.
  if (edits.some(({ name }) => name?.toLowerCase() === 'authorization')) return { edits, leftOut: [] };
  const authorization = curlAuthorization(authOptions);
  return { ...authorization, edits: [...authorization.edits, ...edits] };
}

function parseLines(lines: string): HeaderEdit[] {
  return lines
    .split(/\r\n|\r|\n/)
    .map((line) => line.trim())
    .filter((line) => line && !/^(?::|HTTP\/[\d.]+ \d|[A-Z]+ \S+ HTTP\/)/.test(line))
    .map(parseHeaderLine);
}

/** The header edits in pasted `Name: value` lines, or in a cURL command. A repeated name is appended. */
export function readPaste(pasted: string): Paste {
  if (pasted.length > MAX_PASTE_LENGTH) throw new Refusal('pasteLong');
  const source = pasted.trim().replace(BEFORE_CURL, '').replace(/^\$ /, '');
  const { edits, leftOut } = /^curl(?:\.exe)?\s/i.test(source)
    ? parseCurl(source)
    : { edits: parseLines(source), leftOut: [] };
  if (edits.length + leftOut.length === 0) throw new Refusal('pasteEmpty');
  const seen = new Set<string | undefined>();
  const appending = edits.map((edit): HeaderEdit => {
    const key = edit.name?.toLowerCase();
    const repeated = edit.op === 'set' && seen.has(key);
    if (edit.op === 'set') seen.add(key);
    return repeated ? { ...edit, op: 'append' } : edit;
  });
  return { edits: appending, leftOut };
}
