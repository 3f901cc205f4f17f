import type { HeaderEdit, Match, Profile, Rule, Side } from '../../rules/model/schema.ts';
import { escapeRegex } from '../../rules/regex/tree.ts';
import { type Fields, isFields } from '../../shared/collections.ts';
import { Refusal } from '../../shared/refusal.ts';
import { text } from '../../shared/text.ts';
import { enabledIf, matchOf, noteCase, scopeOf } from './conditions.ts';
import { fieldsOf, isOn, labelAt, listAt, stringAt } from './fields.ts';
import { convertFilters } from './modheader-filters.ts';
import { appendedCookieEdit, appendModeOf, cookieEdit, headerEdit, rowValue, setCookieEdit } from './modheader-rows.ts';
import { alreadyReplaced, findsOwnReplacement, REGEX_SIGNS, replacementRules } from './redirects.ts';
import type { ImportReport, NoteChange } from './report.ts';

type Action = (row: Fields, match: Match, remark: NoteChange) => Rule | Rule[];
type EditOf = (row: Fields, profile: Fields, remark: NoteChange) => HeaderEdit;

const CSP = 'Content-Security-Policy';

/** The rows of a list, without the blank ones, which are common. */
function rowsAt(profile: Fields, key: string): unknown[] {
  return listAt(profile, key).filter((row) => !isFields(row) || row.name || row.value);
}

const runningRows = (profile: Fields, key: string): Fields[] =>
  rowsAt(profile, key)
    .filter(isFields)
    .filter(({ enabled, name }) => isOn(enabled) && name);

/** ModHeader runs rows in order, while our appends follow every set. This keeps the result the same. */
function headerAction(profile: Fields, key: string, side: Side): Action {
  const nameOf = (row: Fields): string | undefined => labelAt(row, 'name')?.toLowerCase();
  const rows = runningRows(profile, key);
  const positions = new Map(rows.map((row, index) => [row, index]));
  const replacing = new Map(
    rows.filter((row) => !row.value || !appendModeOf(row, profile)).map((row) => [nameOf(row), row]),
  );
  return (row, _match, remark) => {
    const edit = headerEdit(row, profile, remark);
    const last = replacing.get(nameOf(row));
    if (edit.op !== 'append' || !last || !positions.has(row)) return { [side]: [edit] };
    if ((positions.get(last) ?? 0) > (positions.get(row) ?? 0)) {
      remark('changeOverridden');
      return { enabled: false, [side]: [edit] };
    }
    if (last.value) return { [side]: [edit] };
    // After a removal, the first append starts the header afresh, and later ones add to that.
    replacing.set(nameOf(row), row);
    return { [side]: [{ ...edit, op: 'set' }] };
  };
}

function redirectAction(profile: Fields): Action {
  const several = runningRows(profile, 'urlReplacements').length > 1;
  return (row, filters, remark) => {
    const [name, value] = [stringAt(row, 'name'), rowValue(row)];
    if (value.includes('{{')) throw new Refusal('skipValue', value);
    // The name was plain text until 3.1.26, and files say their version only from 4.0.
    const versioned = Number(profile.version) >= 2;
    const isRegex = versioned || REGEX_SIGNS.test(name) || /\$[1-9]/.test(value);
    if (isRegex && !versioned) remark('changeRegex', name);
    const find = isRegex ? name : escapeRegex(name);
    noteCase(filters, remark);
    // ModHeader leaves a URL alone that already holds the new text. Chromium can do that for one redirect with groups,
    // but not for several, so those keep the guard only where it prevents a loop.
    const guard = alreadyReplaced(value);
    const guarded = !several || findsOwnReplacement(find, value);
    if (!guarded && guard[0]) remark('changeGuard');
    return replacementRules(find, value, filters, guarded ? guard : [], remark);
  };
}

function convertProfile(profile: Fields, report: ImportReport): Rule[] {
  function convertRow(name: string, source: unknown, action: Action): Rule[] {
    return report.convert(name, (remark) => {
      const row = fieldsOf(source, name);
      if (!stringAt(row, 'name').trim()) throw new Refusal('skipNoName');
      const { matches, expiresAt, lost } = convertFilters(profile, remark);
      if (lost.length > 0) remark('changeOff', lost.join(', '));
      const base = { ...enabledIf(isOn(row.enabled) && lost.length === 0), note: labelAt(row, 'comment'), expiresAt };
      return matches.flatMap((filters) =>
        [action(row, filters, remark)]
          .flat()
          .map(({ match = filters, ...rule }) => ({ ...base, ...matchOf(match, remark), ...rule })),
      );
    });
  }

  const list = (key: string, action: Action, rows = rowsAt(profile, key)): Rule[] =>
    rows.flatMap((row) => convertRow(labelAt(row, 'name') ?? key, row, action));
  const editing =
    (side: Side, editOf: EditOf): Action =>
    (row, _match, remark) => ({ [side]: [editOf(row, profile, remark)] });

  /** The directives that are on make one whole policy. Each that is off is kept as an edit of its own. */
  function policyRules(key: string): Rule[] {
    const running = runningRows(profile, key);
    const policy: Action = () => {
      const directives = new Map(running.map((row) => [stringAt(row, 'name').trim(), rowValue(row)]));
      const value = [...directives].map((directive) => directive.join(' ').trim()).join('; ');
      return { response: [{ op: 'set', name: CSP, value }] };
    };
    const directive = editing('response', (row) => ({
      op: 'set',
      name: CSP,
      part: stringAt(row, 'name'),
      value: rowValue(row),
    }));
    const idle = rowsAt(profile, key).filter((row) => !running.includes(row as Fields));
    return [
      ...(running.length > 0 ? convertRow(CSP, { name: CSP, enabled: true }, policy) : []),
      ...list(key, directive, idle),
    ];
  }

  return [
    ...list('headers', headerAction(profile, 'headers', 'request')),
    ...list('respHeaders', headerAction(profile, 'respHeaders', 'response')),
    ...list('cookieHeaders', editing('request', cookieEdit)),
    ...list('reqCookieAppend', editing('request', appendedCookieEdit)),
    ...list('setCookieHeaders', editing('response', setCookieEdit)),
    ...policyRules('cspHeaders'),
    ...policyRules('cspDirectives'),
    ...list('urlReplacements', redirectAction(profile)),
  ];
}

export function convertModHeader(profiles: unknown[], report: ImportReport): Profile[] {
  return profiles.flatMap((profile, index) => {
    const name = labelAt(profile, 'title') ?? labelAt(profile, 'shortTitle') ?? `ModHeader ${index + 1}`;
    if (!isFields(profile)) {
      report.skip(name, text('skipField', name));
      return [];
    }
    // The file does not say which profile was selected. ModHeader selects the last one that it imports.
    const runs = isOn(profile.alwaysOn) || index === profiles.length - 1;
    if (!runs) report.changed.push({ name, reason: text('changeUnselected') });
    const scope = scopeOf((remark) => convertFilters(profile, remark).scope);
    return { name, ...enabledIf(runs), ...scope, rules: convertProfile(profile, report) };
  });
}
