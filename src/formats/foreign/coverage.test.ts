import { expect, test } from 'vitest';
import { dryRun } from '../../engines/dry-run.ts';
import { storeProfile } from '../../rules/model/stored.ts';
import { readRules } from '../read-rules.ts';

// docs/measurements.md gives these counts.

const PLAIN = String.raw`prod|production prod(uction)? production|prod staging|stage v1|v10 v10|v1 \.(json|js) \.jsx?
  /api/? /api/v\d+ /api/v\d+/? (www\.)?example\.com https?://api\.example\.com
  api\.example\.com(:\d+)? api(-prod)?\. \.min\.js(\?.*)? [?&]debug=\w+ env=[^&]*
  /static/[a-f0-9]+/ main\.[a-z0-9]+\.js .*/main\.js ^https://[^/]+ cdn\d* (cdn|static|assets)\.
  /en(-us)?/ example\.(com|co) api.example.com /api/(.*) (.*)\.min\.js`.split(/\s+/);
const WITH_GROUP = String.raw`\.(json|js) (production|prod) (production|prod)-(\d+) /(v10|v1)/?api \.(jsx?|tsx?)
  (.*)\.(json|js) /([^/]+)\.js ([\w-]+)\.min\.js /([^/]+)\.(js|css) /v(\d{1,2}) /v(\d+)(\.\d+)?
  (www\.)?(example\.com) (api|api-prod)\.(\w+) /(en|en-us)/?(.*) (\w+)\.example\.(com|co)
  ([^.]+)\.js(on)? /static/(.+?)\.(json|js) \?(.*)&?debug=1 ([a-z]+)(\d*) /(\w+)/(\w+) (\S+)\.js
  /(.*)/(.*?)\.js (cdn\d?)(\.)? ([\w.]+)\.com (\d+)\.(\d+)\.(\d+) /([\w.-]+)\.map
  (https?)://([^/]+) (:\d+)?/api/? ([?&])v=([^&]*)&?`.split(/\s+/);
const FILTERS = String.raw`.*://api\.example\.com/.* example.com https://.*\.example\.com/.*
  ^https?://([^/]+\.)?example\.com/ https://([\w-]+\.)*example\.com/ .*/api/.* \.js$
  \.(js|json)(\?|$) production\.example localhost:\d+ /v\d+/ (staging|production)\.example\.com`.split(/\s+/);
const LOOKAROUNDS = String.raw`(?<!staging\.)example\.com (?<!\.min)\.js (?<!\.min)\.js$ (?<!www\.)example\.com
  (?<!api\.)example\.com/ (?<!/v1)/users (?<!\.test)\.tsx?$ (?<!-dev)\.example\.com (?<!internal\.)api\.example\.com
  .*(?<!\.png)$ .*(?<!\.js)(?<!\.css)$ ^https://.*(?<!\.map)$ https://example\.com/.*(?<!\.json)$ (?<!\.(js|css))$
  (?<!dev\.|qa\.)example\.com (?<=api\.)example\.com (?<=/api/)users (?<=\?)debug api(?!.*/internal/health)
  api(?!.*health) example\.com(?!.*login) example\.com/(?!api) example\.com/(?!static|assets)
  https://(?!www\.).*\.example\.com ^https://(?!auth\.)[^/]+\.example\.com/ ^(?!.*\.(png|jpg|css|js)$).*
  .*example\.com/(?!.*\.js).* /api/(?!v1/|auth/) /api/(?!health$) https?://(?!localhost).* ^(?=.*api)(?!.*login).*
  ^((?!google).)*$ .*://(?!accounts\.)\w+\.google\.com/.* \.js(?!on) example\.com(?!\.evil)
  ^https://example\.com/(?!.*(login|logout)).*$ .*\.example\.com/api/(?!authentication).*
  ((?!cdn).)*example\.com`.split(/\s+/);

const HEADER = { headers: [{ enabled: true, name: 'X', value: '1' }] };
const replacing = (name, value) => ({ urlReplacements: [{ enabled: true, name, value }] });
const under = (urlRegex) => ({ urlFilters: [{ urlRegex }] });

function isRefused(file) {
  const { profiles } = readRules(JSON.stringify({ title: 'P', version: 2, ...file }));
  const { verdicts } = dryRun('chromium', profiles.map(storeProfile));
  return [...verdicts.values()].some(({ state }) => state === 'unsupported');
}

test.each([
  ['fixed text', PLAIN, 'zz', 0],
  ['text with a group', WITH_GROUP, '$1z', 3],
])('Chromium takes nearly every replacement by %s under a filter', (_kind, finds, value, count) => {
  const refused = finds.flatMap((find) =>
    FILTERS.filter((filter) => isRefused({ ...replacing(find, value), ...under(filter) })).map(
      (filter) => `${find} under ${filter}`,
    ),
  );
  expect(finds.length * FILTERS.length).toBe(348);
  expect(refused).toHaveLength(count);
});

test.each([
  ['the filter of a header', (regex) => ({ ...HEADER, ...under(regex) }), 1],
  ['an exclusion', (urlRegex) => ({ ...HEADER, excludeUrlFilters: [{ urlRegex }] }), 3],
  ['the text to replace', (regex) => replacing(regex, 'http://localhost/'), 5],
  ['the filter of a replacement', (regex) => ({ ...replacing('prod', 'dev'), ...under(regex) }), 5],
])('Chromium takes most regexes with a lookaround as %s', (_use, fileWith, count) => {
  expect(LOOKAROUNDS).toHaveLength(38);
  expect(LOOKAROUNDS.filter((regex) => isRefused(fileWith(regex)))).toHaveLength(count);
});
