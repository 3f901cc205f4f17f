import { isKnownPlaceholder, placeholdersOf } from '../../rules/edit/template.ts';
import type { HeaderEdit } from '../../rules/model/schema.ts';
import type { Fields } from '../../shared/collections.ts';
import { Refusal } from '../../shared/refusal.ts';
import { isOn, stringAt } from './fields.ts';
import type { NoteChange } from './report.ts';

export function rowValue(row: Fields): string {
  const value = stringAt(row, 'value');
  if (/^function\s*[\w$]*\s*\(/.test(value)) throw new Refusal('skipCode');
  return value;
}

function withPlaceholders(value: string, remark: NoteChange): Pick<HeaderEdit, 'value' | 'template'> {
  const known = value.replace(/\{\{([^{}]*)\}\}/g, (whole, name: string) => {
    if (name === 'ip_v4') throw new Refusal('skipValue', whole);
    if (isKnownPlaceholder(name.trim())) return whole;
    remark('changeDropped', whole);
    return '';
  });
  return placeholdersOf(known).length > 0 ? { value: known, template: true } : { value: known };
}

export function appendModeOf(row: Fields, profile: Fields): unknown {
  const mode = row.appendMode ?? profile.appendMode;
  return isOn(mode) && mode !== 'override' ? mode : undefined;
}

export function headerEdit(row: Fields, profile: Fields, remark: NoteChange): HeaderEdit {
  const name = stringAt(row, 'name');
  const value = rowValue(row);
  if (!value)
    return isOn(row.sendEmptyHeader ?? profile.sendEmptyHeader) ? { op: 'set', name, value } : { op: 'remove', name };
  const appends = appendModeOf(row, profile);
  if (appends) remark('changeSeparator');
  return { op: appends ? 'append' : 'set', name, ...withPlaceholders(value, remark) };
}

function cookieName(row: Fields): string {
  if (isOn(row.regexEnabled)) throw new Refusal('skipNamePattern');
  return stringAt(row, 'name');
}

export function cookieEdit(row: Fields, _profile: Fields, remark: NoteChange): HeaderEdit {
  const part = cookieName(row);
  const value = rowValue(row);
  if (!value && !isOn(row.sendEmptyHeader)) return { op: 'remove', name: 'Cookie', part };
  const encoded = value
    .split(/(\{\{[^{}]*\}\})/)
    .map((piece, index) => (index % 2 ? piece : encodeURIComponent(piece.toWellFormed())));
  return { op: 'set', name: 'Cookie', part, ...withPlaceholders(encoded.join(''), remark) };
}

export function appendedCookieEdit(row: Fields, _profile: Fields, remark: NoteChange): HeaderEdit {
  return { op: 'append', name: 'Cookie', part: cookieName(row), ...withPlaceholders(rowValue(row), remark) };
}

export function setCookieEdit(row: Fields, _profile: Fields, remark: NoteChange): HeaderEdit {
  const part = cookieName(row);
  const valued = { domain: 'Domain', path: 'Path', maxAge: 'Max-Age', sameSite: 'SameSite', priority: 'Priority' };
  const attributes = [
    ...Object.entries(valued).flatMap(([key, label]) => (stringAt(row, key) ? [`${label}=${stringAt(row, key)}`] : [])),
    ...(isOn(row.secure) ? ['Secure'] : []),
    ...(isOn(row.httpOnly) ? ['HttpOnly'] : []),
  ];
  const retains = !rowValue(row) && isOn(row.retainExistingCookie);
  if (attributes.length > 0 && !retains && !isOn(row.attributeOverride)) remark('changeAttributes');
  if (retains) remark('changeAlwaysSets');
  const value = [retains ? '{{existing_value}}' : rowValue(row), ...attributes].join('; ');
  return { op: 'set', name: 'Set-Cookie', part, ...withPlaceholders(value, remark) };
}
