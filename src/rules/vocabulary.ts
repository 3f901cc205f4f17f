export const OPERATIONS = ['set', 'append', 'remove'] as const;
export const PATTERN_KINDS = ['host', 'contains', 'wildcard', 'regex'] as const;
export const SIDES = ['request', 'response'] as const;

export type Operation = (typeof OPERATIONS)[number];
export type PatternKind = (typeof PATTERN_KINDS)[number];
export type Side = (typeof SIDES)[number];
export type SwitchName = 'cors' | 'frames' | 'noCache';

export function isSwitch(id: string): id is SwitchName {
  return id === 'cors' || id === 'frames' || id === 'noCache';
}

/** The usual methods that a page can send. */
export const PAGE_METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'];
export const COMMON_METHODS = [...PAGE_METHODS, 'CONNECT'];

/** The form in which header names are compared. */
export function headerKey(name = ''): string {
  return name.trim().toLowerCase();
}
