import { escapeRegex } from '../../rules/regex/escape.ts';
import type { UrlPattern } from '../../rules/schema.ts';
import { ANY_PORT, ANY_SCHEME } from './url-patterns.ts';

/** A browser match pattern, such as `https://*.example.com/*`, or undefined when it is not one for the web. */
export function convertMatchPattern(pattern: string): UrlPattern | undefined {
  const found = /^(\*|https?|wss?):\/\/(?:\*|(\*\.)?([^/*:]+|\[[^/]+]))(?::(\d+|\*))?(\/.*)$/i.exec(pattern);
  if (!found) return undefined;
  const [, scheme = '', subdomains, host, written, path = ''] = found;
  const port = written === '*' ? undefined : written;
  if (scheme === '*' && subdomains && path === '/*' && !port) return { host };
  const start = scheme === '*' ? ANY_SCHEME : `^${scheme}://`;
  const name = host ? `${subdomains ? String.raw`(?:[^/]*\.)?` : ''}${escapeRegex(host)}` : '[^/]*';
  const isDefault = host && /^(?:(?:http|ws):80|(?:https|wss):443)$/i.test(`${scheme}:${port}`);
  const portPart = isDefault ? '' : port ? `:${port}` : host ? ANY_PORT : '';
  const rest = `${path.split('*').map(escapeRegex).join('.*')}$`.replace(/\.\*\$$/, '');
  return { regex: start + name + portPart + rest };
}
