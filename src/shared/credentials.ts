import { toByteString } from './http.ts';

const CREDENTIAL =
  /authorization|authentication|cookie|token|secret|passw|session|signature|jwt|[cx]srf|api-?_?key|(?:^|[-_])(?:auth|key|sig|credential|pwd)(?:$|[-_])/i;
const SCHEME = /^(?:bearer|basic) +\S|^eyJ[\w-]+\.[\w-]+\./i;

/** Whether a header or a query parameter probably holds a secret, going by its name or the look of its value. */
export function isCredential(name: string, value = ''): boolean {
  return (CREDENTIAL.test(name) && !/^(?:access-control-|sec-websocket-)/i.test(name)) || SCHEME.test(value);
}

export function basicAuthorization(userAndPassword: string): string {
  return `Basic ${btoa(toByteString(userAndPassword.includes(':') ? userAndPassword : `${userAndPassword}:`))}`;
}
