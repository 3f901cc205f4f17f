import { t } from '../../protocol/translate.ts';
import type { Side } from '../../rules/model/schema.ts';
import { headerKey } from '../../shared/http.ts';

const CHROME = 'AppleWebKit/537.36 (KHTML, like Gecko) Chrome/145.0.0.0';
const USER_AGENTS = {
  'Chrome, Windows': `Mozilla/5.0 (Windows NT 10.0; Win64; x64) ${CHROME} Safari/537.36`,
  'Chrome, Android': `Mozilla/5.0 (Linux; Android 10; K) ${CHROME} Mobile Safari/537.36`,
  'Safari, iPhone':
    'Mozilla/5.0 (iPhone; CPU iPhone OS 18_6 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/26.0 Mobile/15E148 Safari/604.1',
  'Firefox, Linux': 'Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0',
  Googlebot: 'Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)',
};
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
  'user-agent': Object.values(USER_AGENTS),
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

export const PRESETS: [label: string, name: string, value: string][] = [
  [t('presetBearer'), 'Authorization', 'Bearer '],
  [t('presetBasic'), 'Authorization', 'Basic user:password'],
  ...Object.entries(USER_AGENTS).map(([label, value]): [string, string, string] => [label, 'User-Agent', value]),
  ...LANGUAGES.map((tag): [string, string, string] => [t('presetLanguage', tag), 'Accept-Language', accepting(tag)]),
];
