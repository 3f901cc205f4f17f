import fc from 'fast-check';

// Few names, many combinations: rules must overlap for their interplay to be tested.

export const REQUEST_NAMES = ['accept', 'accept-language', 'via', 'x-a', 'x-b'];
export const RESPONSE_NAMES = ['x-r', 'x-s', 'x-t'];

/** Headers that a browser writes or reads itself, each with a value that does a request no harm. */
export const MANAGED = {
  request: {
    referer: 'http://c.localhost/',
    'user-agent': 'agent',
    cookie: 'c=1',
    'accept-encoding': 'identity',
    'sec-fetch-site': 'none',
    priority: 'u=7',
  },
  response: { 'content-type': 'text/plain', 'content-language': 'xx', 'content-disposition': 'inline', server: 'x' },
};

const VARIABLES = [
  { name: 'plain', value: '{{uuid}} $& é' },
  { name: 'secret', secret: true, value: 'hush' },
  { name: 'unset', secret: true },
];

const HOSTS = ['a.localhost', 'sub.a.localhost', 'xa.localhost', 'b.localhost'];
const SEGMENTS = [
  'api',
  'API',
  'skip',
  'v1',
  'v22',
  'a.b',
  'a*b',
  'a|b',
  'a^b',
  'é',
  'привет',
  "o'k",
  '"q r"',
  '(x)',
  'a+b',
  'a.localhost',
  '',
];
const REGEXES = [
  '/v\\d+',
  'api$',
  '^https',
  '(api|skip)/',
  '/(v\\d/)+',
  '\\bskip\\b',
  'a.b',
  '[?&]q=',
  '^\\w+://a\\.',
  '/a[*|+]b',
  '.*api.*v1',
  'api(?!/)',
  '/[^/]{3}/',
  '/[^s]pi',
  'api\\B',
  '/[а-я]+',
  '[^\\x00-\\x7f]/',
  "o'k",
  '["\']q\\s',
  '\\api',
];

const pick = (items) => fc.constantFrom(...items);
const some = (item, maxLength, minLength = 1) => fc.array(item, { minLength, maxLength });
const sometimes = (item, weight) =>
  fc.oneof({ arbitrary: item, weight }, { arbitrary: fc.constant(undefined), weight: 10 - weight });

/** `origins` are functions from a host name to an origin, one for each server. */
export function arbitrariesFor(origins) {
  const origin = fc.tuple(pick(origins), pick(HOSTS)).map(([at, host]) => at(host));
  const segment = pick(SEGMENTS.filter(Boolean));
  const pattern = fc.oneof(
    pick([...HOSTS, 'localhost']).map((host) => ({ host })),
    origin.map((text) => ({ host: text.replace(/.*\/\//, '') })),
    fc.tuple(pick(['', '/']), segment, pick(['', '/', '?'])).map((parts) => ({ contains: parts.join('') })),
    fc
      .tuple(
        fc.oneof(origin, pick(['*', 'http://*', '*://*.a.localhost*'])),
        pick(['/', '/*']),
        pick(SEGMENTS),
        pick(['', '*', '/*']),
      )
      .map((parts) => ({ wildcard: parts.join('') })),
    pick(REGEXES).map((regex) => ({ regex })),
  );
  const edit = (names, appendable) =>
    fc
      .record({
        op: pick(['set', 'set', 'append', 'remove']),
        name: pick(names),
        shout: fc.boolean(),
        value: pick([
          '1',
          '2',
          '3',
          'four',
          'a, b',
          '"q"; $1 \\',
          'é中',
          '{{uuid}}',
          '{{var.plain}}',
          '<{{var.secret}}>',
          '{{var.unset}}',
        ]),
        template: fc.boolean(),
      })
      .map(({ op, name, shout, value, template }) => ({
        op: op === 'append' && !appendable.includes(name) ? 'set' : op,
        name: shout ? name.toUpperCase() : name,
        value,
        template: template && value.includes('var.') ? true : undefined,
      }));
  const match = fc.record({
    urls: sometimes(some(pattern, 3), 7),
    excludeUrls: sometimes(some(pattern, 2), 3),
    pageHosts: sometimes(some(pick(HOSTS), 2), 1),
    methods: sometimes(some(pick(['GET', 'post', 'HEAD']), 2), 2),
    types: sometimes(some(pick(['xmlhttprequest', 'image', 'script']), 2), 2),
  });
  const editing = fc.record({
    enabled: sometimes(fc.boolean(), 1),
    expiresAt: sometimes(fc.constant('2999-01-01 00:00Z'), 2),
    match,
    request: some(edit(REQUEST_NAMES, REQUEST_NAMES.slice(0, 4)), 3, 0),
    response: some(edit(RESPONSE_NAMES, RESPONSE_NAMES), 2, 0),
  });
  const narrow = fc.record({
    urls: some(
      segment.map((text) => ({ contains: `/${text}/` })),
      1,
    ),
    excludeUrls: sometimes(some(pattern, 1), 3),
  });
  const routing = fc.oneof(
    fc.record({ match: narrow, block: fc.constant(true) }),
    fc.record({ match: narrow, redirect: fc.record({ origin }) }),
    fc.tuple(origin, segment).map(([to, text]) => ({
      match: { urls: [{ wildcard: `*/${text.replace('*', '.')}/*` }] },
      redirect: { url: `${to}/moved-$2` },
    })),
    // This one matches its own target.
    fc.tuple(origin, pick(['api', 'skip', 'v1'])).map(([to, text]) => ({
      match: { urls: [{ regex: `^\\w+://[^/]*/${text}/(.*)` }] },
      redirect: { url: `${to}/${text}/$1` },
    })),
  );
  const rule = fc
    .oneof({ arbitrary: editing, weight: 6 }, { arbitrary: routing, weight: 1 })
    .map((made) => JSON.parse(JSON.stringify(made)));
  const url = fc
    .tuple(
      origin,
      some(pick(SEGMENTS), 3),
      pick(['', '', '?q=skip', '?a|b^', '#api', "?n=o'k", '?"q r"=привет', "#o'k", '?next=http://a.localhost/api/']),
    )
    .map(([start, path, end]) => `${start}/${path.join('/')}${end}`);
  const managedEdits = (side) =>
    fc.uniqueArray(
      fc
        .tuple(pick(['set', 'set', 'remove']), pick(Object.entries(MANAGED[side])))
        .map(([op, [name, value]]) => ({ op, name, value })),
      { minLength: 1, maxLength: 3, selector: ({ name }) => name },
    );
  return {
    managedRule: fc.record({ request: managedEdits('request'), response: managedEdits('response') }),
    pattern,
    match,
    url,
    origin,
    profiles: some(
      fc
        .record({
          enabled: pick([true, true, true, false]),
          match: sometimes(match, 2),
          variables: fc.constant(VARIABLES),
          rules: some(rule, 5),
        })
        .map((made) => JSON.parse(JSON.stringify(made))),
      3,
    ),
    tabRules: some(rule, 3, 0),
    request: fc.record({
      url,
      method: pick(['GET', 'GET', 'POST', 'HEAD']),
      type: pick([...Array(6).fill('xmlhttprequest'), 'image']),
    }),
  };
}

/** A header's value after some edits, in the terms of the rule reference. Kept apart from the code under test. */
export function valueAfter(original, edits, name) {
  return edits
    .filter((edit) => edit.name.toLowerCase() === name)
    .reduce(
      (value, edit) =>
        edit.op === 'remove'
          ? undefined
          : edit.op === 'set' || value === undefined
            ? edit.value
            : `${value}, ${edit.value}`,
      original,
    );
}

/** Texts made of these pieces. */
export const joined = (pieces, minLength, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { minLength, maxLength }).map((all) => all.join(''));
