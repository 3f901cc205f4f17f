import { MAX_NESTING } from '../rules/model/limits.ts';
import { Refusal } from '../shared/refusal.ts';
import { clip } from '../shared/text.ts';
import { lineAt } from './decode.ts';

const SPACE = /[\s\u200b]+|\/\/.*/y;
const SCALAR = /(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)(?![\w.])/y;
const STRING_STOP = /["\\]|[^ -\uffff]/g;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

function at(pattern: RegExp, source: string, position: number): RegExpExecArray | null {
  pattern.lastIndex = position;
  return pattern.exec(source);
}

/** The JSON within a Markdown fence, if there is one, and where it starts, so that line numbers stay true. */
function unfence(text: string): [source: string, start: number] {
  const opening = /^\s*[[{"/]/.test(text) ? null : /(`{3,}|~{3,})\w*/.exec(text);
  if (!opening) return [text, 0];
  const end = text.lastIndexOf(opening[1] ?? '');
  const start = opening.index + opening[0].length;
  return [end >= start ? text.slice(0, end) : text, start];
}

/** Parses JSON as people write it: with comments, trailing commas, a byte-order mark or a Markdown fence. */
export function parseLenientJson(text: string): unknown {
  const [source, start] = unfence(text);
  let position = start;
  const line = (): number => lineAt(source, position);

  function peek(): string | undefined {
    for (;;) {
      if (source.startsWith('/*', position)) {
        const end = source.indexOf('*/', position + 2);
        if (end < 0) throw new Refusal('jsonEnd', line(), '*/');
        position = end + 2;
      } else if (at(SPACE, source, position)) position = SPACE.lastIndex;
      else return source[position];
    }
  }

  function unexpected(expected: string): Refusal {
    if (position >= source.length) return new Refusal('jsonEnd', line(), expected);
    const found = /^.{1,16}/su.exec(source.slice(position, position + 32))?.[0].split(/[\r\n]/, 1)[0];
    return new Refusal('jsonUnexpected', line(), expected, (found ?? '').replace(/\p{Cc}/gu, '\ufffd'));
  }

  function string(): string {
    const from = position++;
    for (;;) {
      position = at(STRING_STOP, source, position)?.index ?? source.length;
      if (source[position] === '"') return JSON.parse(source.slice(from, ++position));
      if (source[position] !== '\\') throw new Refusal('jsonString', line());
      if (!at(ESCAPE, source, position)) throw new Refusal('jsonEscape', line(), source.slice(position, position + 2));
      position = ESCAPE.lastIndex;
    }
  }

  function members(close: string, depth: number, member: () => void): void {
    if (depth > MAX_NESTING) throw new Refusal('limitNesting', line());
    position++;
    while (peek() !== close) {
      member();
      if (peek() === ',') position++;
      else if (peek() !== close) throw unexpected(`, ${close}`);
    }
    position++;
  }

  function value(depth: number): unknown {
    const next = peek();
    if (next === '"') return string();
    if (next === '[') {
      const items: unknown[] = [];
      members(']', depth, () => items.push(value(depth + 1)));
      return items;
    }
    if (next === '{') {
      const entries = new Map<string, unknown>();
      members('}', depth, () => {
        if (peek() !== '"') throw unexpected('"…"');
        const key = string();
        // Keeping only the last of two `match` keys would drop a filter without a word.
        if (entries.has(key)) throw new Refusal('jsonDuplicate', line(), clip(key));
        if (peek() !== ':') throw unexpected(':');
        position++;
        entries.set(key, value(depth + 1));
      });
      return Object.fromEntries(entries);
    }
    const scalar = at(SCALAR, source, position);
    if (!scalar) throw unexpected('{ [ "…" 0 true false');
    position = SCALAR.lastIndex;
    return JSON.parse(scalar[0]);
  }

  if (peek() === undefined) throw new Refusal('fileEmpty');
  const result = value(1);
  if (peek() !== undefined) throw new Refusal('jsonTrailing', line());
  return result;
}
