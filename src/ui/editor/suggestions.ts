import { t } from '../../protocol/translate.ts';
import type { Side, Variable } from '../../rules/model/schema.ts';
import { headerKey } from '../../shared/http.ts';
import { USER_AGENTS } from './user-agents.ts';

const LANGUAGES = ['en-US', 'zh-CN', 'de-DE', 'es-ES', 'fr-FR', 'ja-JP'];
const accepting = (tag: string): string => `${tag},${tag.slice(0, 2)};q=0.9`;
const MEDIA_TYPES = ['application/json', 'text/html', 'text/plain'];

const VALUES: Record<string, string[]> = {
  accept: ['*/*', ...MEDIA_TYPES],
  'accept-encoding': ['identity', 'gzip'],
  'accept-language': LANGUAGES.map(accepting),
  'access-control-allow-credentials': ['true'],
  'access-control-allow-origin': ['*'],
  authorization: ['Bearer ', 'Basic '],
  'cache-control': ['no-cache', 'no-store', 'max-age=0'],
  'content-disposition': ['inline', 'attachment'],
  'content-type': MEDIA_TYPES,
  'user-agent': USER_AGENTS.map(({ value }) => value),
  'x-frame-options': ['DENY', 'SAMEORIGIN'],
  'x-requested-with': ['XMLHttpRequest'],
};

export const HEADER_NAMES: Record<Side, string[]> = {
  request: `Authorization Accept Accept-Encoding Accept-Language Cache-Control Content-Type Cookie Forwarded Host
    If-None-Match Origin Range Referer User-Agent X-Api-Key X-Forwarded-For X-Forwarded-Host X-Request-Id
    X-Requested-With`.split(/\s+/),
  response: `Access-Control-Allow-Origin Access-Control-Allow-Credentials Access-Control-Allow-Headers
    Access-Control-Allow-Methods Access-Control-Expose-Headers Cache-Control Content-Disposition Content-Security-Policy
    Content-Type Cross-Origin-Embedder-Policy Cross-Origin-Opener-Policy Cross-Origin-Resource-Policy Location
    Permissions-Policy Referrer-Policy Set-Cookie Strict-Transport-Security X-Frame-Options`.split(/\s+/),
};

export function valuesFor(name: string): string[] {
  const key = headerKey(name);
  return (Object.hasOwn(VALUES, key) && VALUES[key]) || [];
}

export function placeholderFor({ name }: Variable): string {
  return `{{var.${name}}}`;
}

/** The value with each variable in the place of the word that is being typed. */
export function variableCompletions(value: string, variables: Variable[] = []): string[] {
  const start = value.slice(0, Math.max(...[...' =;,}'].map((end) => value.lastIndexOf(end))) + 1);
  const [before] = value.slice(start.length).split('{');
  const kept = value.includes('{', start.length) ? start + before : start;
  return variables.map((variable) => kept + placeholderFor(variable));
}

export const PRESETS: [label: string, name: string, value: string][] = [
  [t('presetBearer'), 'Authorization', 'Bearer '],
  [t('presetBasic'), 'Authorization', 'Basic user:password'],
  ...USER_AGENTS.map(({ label, value }): [string, string, string] => [label, 'User-Agent', value]),
  ...LANGUAGES.map((tag): [string, string, string] => [t('presetLanguage', tag), 'Accept-Language', accepting(tag)]),
];
