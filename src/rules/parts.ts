import type { Operation, Side } from './vocabulary.ts';

export type PartKind = 'cookie' | 'set-cookie' | 'csp';

/** Which kind of named parts a header is made of, if any. */
export function partKindOf(key: string, side: Side): PartKind | undefined {
  if (side === 'request') return key === 'cookie' ? key : undefined;
  if (key === 'set-cookie') return key;
  return /^content-security-policy(-report-only)?$/.test(key) ? 'csp' : undefined;
}

export interface PartEdit {
  op: Operation;
  part: string;
  /** The new value, given the part's present one. */
  value: (existing: string) => string;
}

function pieces(list: string, separator: string): string[] {
  return list
    .split(separator)
    .map((piece) => piece.trim())
    .filter(Boolean);
}

/** Each cookie is `name=value`, followed in Set-Cookie by attributes, which stay unless the new value has its own. */
function editCookies(cookies: string[], { op, part, value }: PartEdit): string[] {
  const isTarget = (cookie: string): boolean => /^([^=;]*)=/.exec(cookie)?.[1]?.trim() === part;
  if (op === 'remove') return cookies.filter((cookie) => !isTarget(cookie));
  if (!cookies.some(isTarget)) return [...cookies, `${part}=${value('')}`];
  return cookies.map((cookie) => {
    if (!isTarget(cookie)) return cookie;
    const [, existing = '', attributes] = /=([^;]*)(.*)/s.exec(cookie) ?? [];
    const fresh = value(existing);
    return `${part}=${fresh}${fresh.includes(';') ? '' : attributes}`;
  });
}

function editPolicy(policy: string, { op, part, value }: PartEdit): string {
  const directives = pieces(policy, ';');
  const isTarget = (directive: string): boolean => directive.split(/\s/, 1)[0]?.toLowerCase() === part.toLowerCase();
  const index = directives.findIndex(isTarget);
  const others = directives.filter((directive) => !isTarget(directive));
  if (op === 'remove') return index < 0 ? policy : others.join('; ');
  const existing = directives[index]?.slice(part.length).trim() ?? '';
  const directive = [part, op === 'append' && existing, value(existing)].filter(Boolean).join(' ');
  return others.toSpliced(index < 0 ? others.length : index, 0, directive).join('; ');
}

/** The values of a header after one cookie or directive in it is edited. */
export function editPart(kind: PartKind, values: string[], edit: PartEdit): string[] {
  if (kind === 'set-cookie') return editCookies(values, edit);
  if (kind === 'cookie') return [editCookies(pieces(values.join(';'), ';'), edit).join('; ')].filter(Boolean);
  // Commas separate whole policies, and the browser enforces each of them.
  const policies = pieces(values.join(','), ',');
  const edited = (policies.length > 0 ? policies : ['']).map((policy) => editPolicy(policy, edit));
  return [edited.filter(Boolean).join(', ')].filter(Boolean);
}
