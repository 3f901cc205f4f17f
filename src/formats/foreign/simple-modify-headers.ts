import type { HeaderEdit, Profile, Side, UrlPattern } from '../../rules/model/schema.ts';
import type { Fields } from '../../shared/collections.ts';
import { Refusal } from '../../shared/refusal.ts';
import { enabledIf, matchOf, noteCase, scopeOf } from './conditions.ts';
import { fieldsOf, isOn, labelAt, listAt, stringAt, stringOf } from './fields.ts';
import type { ImportReport, NoteChange } from './report.ts';
import { convertMatchPattern } from './url-patterns.ts';

function targetPatterns(file: Fields, remark: NoteChange): UrlPattern[] {
  const written = stringAt(file, 'target_page').replace(/\s/g, '').split(';').filter(Boolean);
  if (written.some((pattern) => ['*', '<all_urls>', '*://*/*'].includes(pattern))) return [];
  const unreadable = written.filter((pattern) => !convertMatchPattern(pattern)).join(', ');
  const patterns = written.flatMap((pattern) => convertMatchPattern(pattern) ?? []);
  if (unreadable && patterns.length === 0) throw new Refusal('skipFilter', unreadable);
  if (unreadable) remark('changeDropped', unreadable);
  return patterns;
}

function editOf(action: string, side: Side, name: string, value: string, remark: NoteChange): HeaderEdit {
  if (!name.trim()) throw new Refusal('skipNoName');
  const cookieHeader = side === 'request' ? 'Cookie' : 'Set-Cookie';
  switch (action.toLowerCase()) {
    case 'add':
      if (name.toLowerCase() === cookieHeader.toLowerCase()) return { op: 'append', name, value };
      remark('changeAddSets');
      return { op: 'set', name, value };
    case 'modify':
      remark('changeAlwaysSets');
      return { op: 'set', name, value };
    case 'delete':
    case 'filter':
      if (name.endsWith('*')) throw new Refusal('skipNamePattern');
      return { op: 'remove', name };
    case 'cookie_add_or_modify':
      return { op: 'set', name: cookieHeader, part: name, value };
    case 'cookie_delete':
      return { op: 'remove', name: cookieHeader, part: name };
    default:
      throw new Refusal('skipKind', action || '?');
  }
}

function sideOf(row: Fields): Side {
  const applyOn = stringAt(row, 'apply_on').toLowerCase() || 'req';
  if (applyOn !== 'req' && applyOn !== 'res') throw new Refusal('skipField', 'apply_on');
  return applyOn === 'req' ? 'request' : 'response';
}

export function convertSimpleModifyHeaders(file: Fields, report: ImportReport): Profile[] {
  const isExtendedFork = !('format_version' in file) && !('target_page' in file);
  let inherited: unknown;

  function rowPatterns(row: Fields): UrlPattern[] {
    if (isExtendedFork) {
      inherited = row.url_contains || inherited;
      return inherited ? [{ regex: stringOf(inherited, 'url_contains') }] : [];
    }
    const texts = isOn(file.use_url_contains) ? stringAt(row, 'url_contains').split(';') : [];
    return texts.flatMap((piece) => (piece.trim() ? [{ contains: piece.trim() }] : []));
  }

  const rules = listAt(file, 'headers').flatMap((source, index) =>
    report.convert(labelAt(source, 'header_name') ?? `headers ${index + 1}`, (remark) => {
      const row = fieldsOf(source, 'headers');
      noteCase({ urls: targetPatterns(file, remark) }, remark);
      const urls = rowPatterns(row);
      const side = sideOf(row);
      const edit = editOf(
        stringAt(row, 'action'),
        side,
        stringAt(row, 'header_name'),
        stringAt(row, 'header_value'),
        remark,
      );
      const on = enabledIf(stringAt(row, 'status').toLowerCase() === 'on');
      return [{ ...on, note: labelAt(row, 'comment'), ...matchOf({ urls }, remark), [side]: [edit] }];
    }),
  );
  return [{ name: 'SimpleModifyHeaders', ...scopeOf((remark) => ({ urls: targetPatterns(file, remark) })), rules }];
}

/** The old Modify Headers add-on, whose rows edit requests to every URL. */
export function convertModifyHeaders(rows: unknown[], report: ImportReport): Profile[] {
  const rules = rows.flatMap((source, index) =>
    report.convert(labelAt(source, 'name') ?? `#${index + 1}`, (remark) => {
      const row = fieldsOf(source, `#${index + 1}`);
      const edit = editOf(stringAt(row, 'action'), 'request', stringAt(row, 'name'), stringAt(row, 'value'), remark);
      return [{ ...enabledIf(isOn(row.enabled)), note: labelAt(row, 'comment'), request: [edit] }];
    }),
  );
  return [{ name: 'Modify Headers', rules }];
}
