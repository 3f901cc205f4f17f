import { describe, expect, test } from 'vitest';
import { dryRun } from '../../engines/dry-run.ts';
import { explain, toRequestFacts } from '../../rules/match/explain.ts';
import { storeProfile } from '../../rules/model/stored.ts';
import { readRules } from '../read-rules.ts';
import { withPlainMatches } from './plain-matches.ts';

function imported(file) {
  const { profiles, changed, skipped } = readRules(JSON.stringify(file));
  const { rules, verdicts } = dryRun('chromium', profiles.map(storeProfile));
  return {
    states: [...verdicts.values()].map(({ state }) => state),
    remarks: [...changed, ...skipped].map(({ reason }) => reason.key),
    effectOn: (url) => explain(rules, toRequestFacts({ url, resourceType: 'script' }), [], verdicts),
  };
}

const modHeader = (lists, ...filters) => ({
  version: 2,
  title: 'P',
  ...lists,
  urlFilters: filters.map((urlRegex) => ({ urlRegex })),
});
const row = (name, value) => ({ enabled: true, name, value });
const HEADER = { headers: [row('X', '1')] };
const blocking = (condition) => [{ id: 1, action: { type: 'block' }, condition }];

describe('lookarounds', () => {
  const paths = ['', 'auth', 'api/auth', 'a.ts', 'a.ts?x', 'a.tsx', 'login', 'x?to=https://a.test/auth'];
  const urls = ['https://a.test/', 'http://a.test/', 'https://b.test/'].flatMap((site) => paths.map((p) => site + p));

  test.each([
    String.raw`^https?://.*\.(ts|mp4)(?=\?|$)`,
    String.raw`^(?!.*b\.test).*$`,
    '^(?!.*auth)(?!.*login)https:',
    '^((?!login|auth).)*$',
    '^(?:(?!(log|sign)in).)*$',
    String.raw`^https?://a\.test/(?!auth)`,
    '^https://[^/]+/(?!api/|login).+',
    String.raw`https://a\.test/(?!auth).*`,
    '^https://.*/(?!auth)',
    String.raw`\.ts(?!x|$)`,
    String.raw`a(?=.*ts)\.`,
    String.raw`(?<!b)\.test`,
    String.raw`(?<!/a)\.ts`,
    '(?<=test/)auth',
    'test(?!.*login)',
    '^(?=.*auth)(?!.*a\\.test/x).*',
    '^(?!.*a\\.test/x)(?=.*auth)',
    String.raw`(?<!https://a)\.test`,
    String.raw`(?<!/api|b\.test)/auth`,
  ])('%s reaches the same URLs in Chromium', (regex) => {
    const { states, remarks, effectOn } = imported(modHeader(HEADER, regex));
    expect([states, remarks]).toEqual([['active'], []]);
    expect(urls.filter((url) => effectOn(url).request.length > 0)).toEqual(urls.filter((url) => url.match(regex)));
  });

  test('one that is joined with another condition is taken out first', () => {
    const regex = '^(?!.*auth)';
    const condition = { regex, domain: ['a.test'] };
    const edited = imported({ sendHeader: [{ condition, headers: { X: '1' } }] });
    const moved = imported(modHeader({ urlReplacements: [row('login', 'in')] }, regex));
    const source = { key: 'url', operator: 'Matches', value: `/${regex}/` };
    const replaced = imported([
      { ruleType: 'Replace', status: 'Active', pairs: [{ from: 'login', to: 'up', source }] },
    ]);
    expect([edited, moved, replaced].map(({ states }) => states)).toEqual([['active'], ['active'], ['active']]);
    expect(urls.filter((url) => edited.effectOn(url).request.length > 0)).toEqual(
      urls.filter((url) => url.includes('//a.test/') && !url.includes('auth')),
    );
    const targets = ['login', 'auth/login'].map((path) => replaced.effectOn(`https://a.test/${path}`).redirect);
    expect(targets).toEqual(['https://a.test/up', null]);
  });

  test('one that is too long to spell out stays as it was written', () => {
    const match = { urls: [{ regex: `/(?!${'long/'.repeat(60)})` }] };
    expect(withPlainMatches({ match }).match).toEqual(match);
  });

  test('one of several patterns is rewritten, since an exclusion would hold against the others', () => {
    const { states, effectOn } = imported(modHeader(HEADER, '^(?!.*auth)', 'api'));
    expect(states).toEqual(['active']);
    expect(urls.filter((url) => effectOn(url).request.length > 0)).toEqual(
      urls.filter((url) => url.match('^(?!.*auth)|api')),
    );
  });

  test('one that can never match does not leave its rule without patterns', () => {
    const { effectOn } = imported(modHeader(HEADER, 'a(?=b)c'));
    expect(urls.filter((url) => effectOn(url).request.length > 0)).toEqual([]);
  });

  const requestly = (ruleType, source, more) => [{ ruleType, status: 'Active', pairs: [{ source, ...more }] }];

  test('a redirect’s target still reads the same text', () => {
    const source = { key: 'url', operator: 'Matches', value: String.raw`/(\w)\.test\/(?!auth)(.*)/` };
    const { states, effectOn } = imported(requestly('Redirect', source, { destination: 'https://$1.dev/$2' }));
    expect(new Set(states)).toEqual(new Set(['active']));
    expect(['aut', 'auth'].map((path) => effectOn(`https://a.test/${path}`).redirect)).toEqual([
      'https://a.dev/aut',
      null,
    ]);
  });

  test('a redirect with several regexes keeps them all', () => {
    const source = { key: 'url', operator: 'Matches', values: ['/a\\.test\\/(?!x)(.*)/', '/b\\.test\\/(.*)/'] };
    const { states, effectOn } = imported(requestly('Redirect', source, { destination: 'https://c.dev/$1' }));
    expect(new Set(states)).toEqual(new Set(['active']));
    expect(['a.test/y', 'a.test/x', 'b.test/x'].map((url) => effectOn(`https://${url}`).redirect)).toEqual([
      'https://c.dev/y',
      null,
      'https://c.dev/x',
    ]);
  });

  test.each([String.raw`(\w+)\.test`, String.raw`^(.*)\.test$`, String.raw`(\d+)`])(
    'a redirect reads the groups of the regex %s for a host',
    (regex) => {
      const source = { key: 'Host', operator: 'Matches', value: `/${regex}/` };
      const { states, effectOn } = imported(requestly('Redirect', source, { destination: 'https://c.dev/$1' }));
      const hosts = ['api.test', 'v12.api.test:81', 'b.dev'];
      expect(new Set(states)).toEqual(new Set(['active']));
      expect(hosts.map((host) => effectOn(`https://${host}/x3.test`).redirect)).toEqual(
        hosts.map((host) => host.match(regex) && `https://c.dev/${host.match(regex)[1]}`),
      );
    },
  );

  test.each([String.raw`^([\w-]+\.)*a\.test$`, String.raw`\ba\b`, 'a.*x|^b', String.raw`[^.]:\d+$`])(
    'the regex %s for a host looks at the host alone',
    (regex) => {
      const hosts = ['a.test', 'x.a.test', 'ba.test', 'a.test:81', 'a.x', 'c.test'];
      const { states, effectOn } = imported(
        requestly('Cancel', { key: 'host', operator: 'Matches', value: `/${regex}/` }),
      );
      expect(states).toEqual(['active']);
      expect(hosts.filter((host) => effectOn(`https://${host}/b/x.a.test`).block)).toEqual(
        hosts.filter((host) => host.match(regex)),
      );
    },
  );

  test('an international host is joined in the spelling of its URLs', () => {
    const condition = { regex: 'api(?!.*login)', urlPrefix: 'https://bücher.test/' };
    const { states, effectOn } = imported({ sendHeader: [{ condition, headers: { X: '1' } }] });
    expect([states, effectOn('https://bücher.test/api').request.length]).toEqual([['active'], 1]);
  });
});

describe('replacements', () => {
  const long = `https://cdn.test/${'long-path/'.repeat(10)}`;
  const replacing = (from) => [
    { ruleType: 'Replace', status: 'Active', pairs: [{ from, to: 'http://b.test/', source: {} }] },
  ];

  test('an address too long to look for everywhere is looked for at the start, and the preview says so', () => {
    const { states, remarks, effectOn } = imported(replacing(long));
    expect([states, remarks]).toEqual([['active'], ['changePrefix']]);
    expect(effectOn(`${long}a.js?v=1`).redirect).toBe('http://b.test/a.js?v=1');
    expect(effectOn(`https://c.test/?to=${long}`).redirect).toBeFalsy();
  });

  test.each([
    ['cdn', 'dev', (url) => url.replace('cdn', 'dev')],
    ['/(\\w+)\\.JS/i', '$1.min.js', (url) => url.replace('Main.js', 'Main.min.js')],
  ])('%s in one long URL becomes a redirect to the result', (from, to, expected) => {
    const url = `${long}Main.js?v=$1`;
    const pairs = [{ from, to, source: { key: 'url', operator: 'Equals', value: url } }];
    const { states, effectOn } = imported([{ ruleType: 'Replace', status: 'Active', pairs }]);
    expect([states, effectOn(url).redirect]).toEqual([['active'], expected(url)]);
    expect(effectOn(`${url}2`).redirect).toBeFalsy();
  });

  test('a long address whose dots are not escaped is read as an address', () => {
    const host = `static.${'production.'.repeat(5)}test`;
    const file = modHeader(
      { urlReplacements: [row(`https://${host}/assets/`, 'http://b.test/')] },
      `.*://${host.replaceAll('.', '\\.')}/.*`,
    );
    const { states, remarks, effectOn } = imported(file);
    expect([states, remarks]).toEqual([['active'], ['changePrefix']]);
    expect(effectOn(`https://${host}/assets/a.js`).redirect).toBe('http://b.test/a.js');
  });

  test('under a filter that repeats a host’s labels, it reaches every level', () => {
    const filter = String.raw`https://([a-z0-9-]+\.)*example\.com/.*`;
    const { states, remarks, effectOn } = imported(modHeader({ urlReplacements: [row('prod', 'dev')] }, filter));
    expect([new Set(states), remarks]).toEqual([new Set(['active']), []]);
    const reached = ['example.com/prod', 'a.prod.example.com/prod', 'a.b.c.d.my-prod.example.com/'];
    const others = ['prod.myexample.com/', 'a_b.example.com/prod'];
    expect([...reached, ...others].flatMap((url) => effectOn(`https://${url}`).redirect || [])).toEqual(
      reached.map((url) => `https://${url.replace('prod', 'dev')}`),
    );
  });

  test('text that must not follow is kept out of the rest', () => {
    const { states, effectOn } = imported(modHeader({ urlReplacements: [row('prod(?!uct)', 'dev')] }));
    expect(states).toEqual(['active']);
    expect(effectOn('https://a.test/product/produce').redirect).toBe('https://a.test/product/devuce');
    expect(effectOn('https://a.test/product').redirect).toBeFalsy();
  });

  test.each([
    ['\\.(json|js)', '\\.js$', ['a.json.js', 'a.js', 'a.json'], ['a-json.js', 'a-js', null]],
    ['/([^/]+)\\.js', 'x\\.js', ['a.jsx.js', 'a.js/x.js', 'a.js'], ['-a.jsx', '-a/x.js', null]],
    ['/([a-z]+\\.)+js', 'b\\.js', ['a.b.js', 'a.c.js?b.js'], ['-b.', '-c.?b.js']],
  ])('the group of %s is right where it meets the text of the filter %s', (find, filter, paths, results) => {
    const { states, remarks, effectOn } = imported(modHeader({ urlReplacements: [row(find, '-$1')] }, filter));
    const start = 'https://a.test/p';
    const joint = find.startsWith('/') ? '' : '/';
    expect([new Set(states), remarks]).toEqual([new Set(['active']), []]);
    expect(paths.map((path) => effectOn(`${start}/${path}`).redirect)).toEqual(
      results.map((result) => result && start + joint + result),
    );
  });

  test('two redirects that both spare URLs with their new text are more than Chromium can take', () => {
    const file = modHeader({ urlReplacements: [row('prod', 'dev'), row('v1', 'v2')] });
    expect(imported(file)).toMatchObject({ states: ['active', 'active'], remarks: ['changeGuard', 'changeGuard'] });
    const [{ rules }] = readRules(JSON.stringify(file)).profiles;
    const guarded = rules.map((rule, index) => ({
      ...rule,
      match: { ...rule.match, excludeUrls: [{ contains: ['dev', 'v2'][index] }] },
    }));
    const { states } = imported({ format: 'headertap', version: 1, profiles: [{ rules: guarded }] });
    expect(states).toEqual(['active', 'unsupported']);
  });

  test('a shorter one is replaced anywhere', () => {
    const { remarks, effectOn } = imported(replacing('https://cdn.test/'));
    expect(remarks).toEqual([]);
    expect(effectOn('https://c.test/?to=https://cdn.test/').redirect).toBe('https://c.test/?to=http://b.test/');
  });

  test('new text with a group had no guard to lose', () => {
    expect(imported(modHeader({ urlReplacements: [row('(a)1', '$1b'), row('(c)1', '$1d')] })).remarks).toEqual([]);
  });
});

describe('declarativeNetRequest', () => {
  const long = 'long-path/'.repeat(12);

  test.each([
    [
      `||a.test^*/${long}`,
      {},
      ['a.test/x/', 'x.a.test:81/'],
      ['a.test/', 'b.test/a.test/x/', 'a.test@b.test/x/', 'a.test@a.test/'],
    ],
    [`||a.test^*^${long}^`, {}, ['a.test/?', 'x.a.test:81/'], ['a.test/', 'a.test/x', 'ba.test/?']],
    [
      `||a.test^*/${long}`,
      { requestDomains: ['x.a.test', 'b.test'] },
      ['x.a.test/x/'],
      ['a.test/x/', 'b.test/a.test/x/'],
    ],
    [
      `||api-*.a.test/${long}`,
      {},
      ['api-1.a.test/', 'x.api-.a.test/', 'api-1.b.test/x.a.test/'],
      ['xapi-1.a.test/', 'api-1@x.a.test/', 'b.test/api-1.a.test/'],
    ],
    [`||x.a.test^*/${long}`, { requestDomains: ['a.test'] }, ['x.a.test/x/'], ['a.test/x.a.test/x/']],
  ])('the long filter %s with %j works in Chromium, on its host alone', (urlFilter, more, hits, misses) => {
    const { states, effectOn } = imported(blocking({ urlFilter, ...more }));
    expect(states).toEqual(['active']);
    expect([...hits, ...misses].filter((start) => effectOn(`https://${start}${long}`).block)).toEqual(hits);
  });

  test('a regex that needs a last separator is not given a filter that does without', () => {
    expect(imported(blocking({ regexFilter: `${long}[^\\w.%-]` })).states).toEqual(['unsupported']);
  });

  test.each([
    ['||a.test^*/v1', ['a.test/x/v1', 'x.a.test:81/v1', 'a.test:81/x/v1'], ['a.test/v1', 'a.test@b.test/x/v1']],
    ['||a.test^*^id=', ['a.test/?id=', 'a.test:81/id='], ['a.test/id=', 'a.test/?uid=', 'a.test:1@b.test/?id=']],
    ['||a.test^*.js', ['a.test/x.js', 'a.test:81/x.js'], ['a.test:pw@b.test/x.js']],
    ['||a.test^v1', ['a.test/v1'], ['a.test:81/v1', 'a.test@v1.test/']],
    ['||.a.test^', ['x.a.test/', 'x.a.test:81/'], ['a.test/', 'x.a.test@b.test/']],
  ])('%s takes no user name for its host', (urlFilter, hits, misses) => {
    const { effectOn } = imported(blocking({ urlFilter }));
    expect([...hits, ...misses].filter((url) => effectOn(`https://${url}`).block)).toEqual(hits);
  });

  test.each([String.raw`(?i)/A\.b`, String.raw`\Ahttps://a\.test/a\.b\z`, String.raw`/\Qa.b\E`, '/(?P<x>a)[.]b'])(
    'reads RE2’s %s',
    (regexFilter) => {
      const { effectOn } = imported(blocking({ regexFilter }));
      expect(['a.b', 'a-b'].map((path) => effectOn(`https://a.test/${path}`).block)).toEqual([true, false]);
    },
  );

  test('a Unicode class is skipped, not read as letters', () => {
    expect(imported(blocking({ regexFilter: String.raw`/\pL+/` })).remarks).toEqual(['skipFilter']);
  });
});
