import { checkRuleCount, countRules, MAX_FILE_BYTES } from '../rules/model/limits.ts';
import { type Profile, ruleFileSchema } from '../rules/model/schema.ts';
import { ruleFileOf } from '../rules/model/stored.ts';
import { type Fields, isFields } from '../shared/collections.ts';
import { Refusal, validate } from '../shared/refusal.ts';
import { text } from '../shared/text.ts';
import { convertHeaderEditor, HEADER_EDITOR_LISTS } from './foreign/header-editor.ts';
import { convertIHeader } from './foreign/iheader.ts';
import { convertModHeader } from './foreign/modheader.ts';
import { convertNetRequest } from './foreign/net-request.ts';
import { withPlainMatches } from './foreign/plain-matches.ts';
import { type ImportRemark, ImportReport } from './foreign/report.ts';
import { convertRequestly } from './foreign/requestly.ts';
import { convertModifyHeaders, convertSimpleModifyHeaders } from './foreign/simple-modify-headers.ts';
import { parseLenientJson } from './lenient-json.ts';

export interface ReadRules {
  format: string;
  profiles: Profile[];
  changed: ImportRemark[];
  skipped: ImportRemark[];
}

const MODHEADER_KEYS = ['title', 'shortTitle', 'headers', 'respHeaders'];

function hasEntryWith(list: unknown, ...keys: string[]): boolean {
  return Array.isArray(list) && list.some((entry) => isFields(entry) && keys.some((key) => key in entry));
}

function convertForeign(data: unknown, report: ImportReport): [format: string, profiles: Profile[]] {
  if (isFields(data)) {
    if ('format_version' in data || hasEntryWith(data.headers, 'header_name')) {
      return ['SimpleModifyHeaders', convertSimpleModifyHeaders(data, report)];
    }
    if (HEADER_EDITOR_LISTS.some((key) => Array.isArray(data[key]))) {
      return ['Header Editor', convertHeaderEditor(data, report)];
    }
    if ('globalListener' in data) return ['IHeader', convertIHeader(data, report)];
  }
  const list: unknown[] = Array.isArray(data) ? data : [data];
  if (hasEntryWith(list, 'ruleType', 'objectType')) return ['Requestly', convertRequestly(list, report)];
  if (hasEntryWith(list, 'changelist')) return ['IHeader', convertIHeader({ globalListener: list }, report)];
  if (list.some((entry) => isFields(entry) && isFields(entry.action))) {
    return ['declarativeNetRequest', convertNetRequest(list, report)];
  }
  if (list.some((entry) => isFields(entry) && 'action' in entry && 'name' in entry)) {
    return ['Modify Headers', convertModifyHeaders(list, report)];
  }
  if (hasEntryWith(list, ...MODHEADER_KEYS)) return ['ModHeader', convertModHeader(list, report)];
  throw new Refusal('fileUnknown', text('knownFormats'));
}

/** Stored data that was exported for repair is a rule file with ids, and its profiles as JSON text. */
function fromStoredData({ version, profiles }: Fields): unknown {
  const withIds = typeof profiles === 'string' ? parseLenientJson(profiles) : (profiles ?? null);
  const withoutIds = JSON.parse(JSON.stringify(withIds, (key, value) => (key === 'id' ? undefined : value)));
  return { format: 'headertap', version, profiles: withoutIds };
}

function readOwnFormat(data: unknown): Profile[] {
  if (isFields(data) && Number(data.version) > 1) throw new Refusal('fileNewer', String(data.version));
  if (isFields(data) && Array.isArray(data.profiles)) checkRuleCount(countRules(data.profiles.filter(isFields)));
  return validate(ruleFileSchema, data).profiles;
}

function checkSize(source: string): void {
  const mayBeOver = source.length * 3 > MAX_FILE_BYTES;
  if (source.length > MAX_FILE_BYTES || (mayBeOver && new TextEncoder().encode(source).length > MAX_FILE_BYTES)) {
    throw new Refusal('limitFile');
  }
}

/** Reads the text of a file in any supported format. Nothing in it is ever run. */
export function readRules(source: string): ReadRules {
  checkSize(source);
  if (/^\s*https?:\/\/\S*\s*$/.test(source)) throw new Refusal('fileLink');
  // A value copied out of a browser's console comes in quotes.
  const parsed = parseLenientJson(/^\s*'(\[[^\\]*])'\s*$/.exec(source)?.[1] ?? source);
  const data = typeof parsed === 'string' ? parseLenientJson(parsed) : parsed;
  if (isFields(data) && ('format' in data || 'profiles' in data)) {
    const profiles = readOwnFormat(data.format === 'headertap-storage' ? fromStoredData(data) : data);
    return { format: 'HeaderTap', profiles, changed: [], skipped: [] };
  }
  const report = new ImportReport();
  const [format, converted] = convertForeign(data, report);
  // The round trip drops the keys that a converter left undefined.
  const plain = JSON.parse(JSON.stringify(converted.map(withPlainMatches)));
  const profiles = readOwnFormat(ruleFileOf(plain));
  return { format, profiles, changed: report.changed, skipped: report.skipped };
}
