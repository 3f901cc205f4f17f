import { HTTP_TOKEN } from '../../shared/http.ts';
import { Refusal } from '../../shared/refusal.ts';
import { clip } from '../../shared/text.ts';
import type { Edit } from '../model/prepared.ts';
import type { HeaderEdit, Side } from '../model/schema.ts';
import { partKindOf } from './cookies-and-csp.ts';
import { checkTemplate } from './template.ts';

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters that a header value cannot hold
const CONTROL_CHARACTER = /[\x00-\x08\x0a-\x1f\x7f]/;

function checkPart(part: string, { key, value }: Edit, side: Side): void {
  const kind = partKindOf(key, side);
  if (!kind) throw new Refusal('badPartHeader');
  if (!/^[!-~]+$/.test(part) || /[;=]/.test(part)) throw new Refusal('badPartName', clip(part));
  if (kind !== 'set-cookie' && value.includes(';')) throw new Refusal('badPartValue');
}

export function prepareEdit(source: HeaderEdit, side: Side): Edit {
  const op = source.op ?? 'set';
  const name = source.name?.trim() ?? '';
  if (!name) throw new Refusal('badNameEmpty');
  if (!HTTP_TOKEN.test(name)) throw new Refusal('badName', clip(name));
  const written = op === 'remove' ? '' : source.value;
  if (written === undefined) throw new Refusal('badValueMissing', name);
  if (CONTROL_CHARACTER.test(written)) throw new Refusal('badValue', name);
  // HTTP drops the spaces around a value, and HTTP/2 forbids them.
  const value = written.replace(/^[ \t]+|(?<![ \t])[ \t]+$/g, '');
  const edit: Edit = { op, name, key: name.toLowerCase(), value };
  if (source.template && op !== 'remove') {
    checkTemplate(value);
    edit.template = true;
  }
  if (source.part === undefined) return edit;
  const part = source.part.trim();
  checkPart(part, edit, side);
  // Appending one cookie is an ordinary append, which both engines can do.
  if (op === 'append' && partKindOf(edit.key, side) !== 'csp') return { ...edit, value: `${part}=${value}` };
  return { ...edit, part };
}
