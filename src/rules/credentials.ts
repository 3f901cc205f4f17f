import { toByteString } from './byte-strings.ts';

const CREDENTIAL =
  /authorization|authentication|cookie|token|secret|passw|session|signature|jwt|[cx]srf|api-?_?key|(?:^|[-_])(?:auth|key|sig|credential|pwd)(?:$|[-_])/i;
const SCHEME = /^(?:bearer|basic) +\S|^eyJ[\w-]+\.[\w-]+\./i;

/** Whether a header or a query parameter probably holds a secret, going by its name or the look of its value. */
export function isCredential(name: string, value = ''): boolean {
  return (CREDENTIAL.test(name) && !/^(?:access-control-|sec-websocket-)/i.test(name)) || SCHEME.test(value);
}

/** An address without its password, and with `replacement` for the values of secret-looking query parameters. */
export function hideUrlCredentials(address: string, replacement: string): string {
  return address
    .replace(/^(\w+:\/\/)[^/?#]*@/, '$1')
    .replace(/([?&#])([^=&#?]+)=([^&#]*)/g, (whole, sign: string, name: string, value: string) =>
      value && isCredential(name, value) ? `${sign}${name}=${replacement}` : whole,
    );
}

export function basicAuthorization(userAndPassword: string): string {
  return `Basic ${btoa(toByteString(userAndPassword.includes(':') ? userAndPassword : `${userAndPassword}:`))}`;
}
