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

function isRefused(name, value, urlRegex) {
  const file = { version: 2, urlReplacements: [{ enabled: true, name, value }], urlFilters: [{ urlRegex }] };
  const { profiles } = readRules(JSON.stringify({ title: 'P', ...file }));
  const { verdicts } = dryRun('chromium', profiles.map(storeProfile));
  return [...verdicts.values()].some(({ state }) => state === 'unsupported');
}

test.each([
  ['fixed text', PLAIN, 'zz', 0],
  ['text with a group', WITH_GROUP, '$1z', 3],
])('Chromium takes nearly every replacement by %s under a filter', (_kind, finds, value, count) => {
  const refused = finds.flatMap((find) =>
    FILTERS.filter((filter) => isRefused(find, value, filter)).map((filter) => `${find} under ${filter}`),
  );
  expect(finds.length * FILTERS.length).toBe(348);
  expect(refused).toHaveLength(count);
});
