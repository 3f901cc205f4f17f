import type { ResourceType } from '../../../rules/model/resource-types.ts';

// https://www.w3.org/TR/CSP3/#match-url-to-source-expression, for a frame's ancestor or the target of a redirect,
// where paths do not count.

/** Scripts are left out: a nonce or a hash can allow one from anywhere. */
const DIRECTIVES: Partial<Record<ResourceType, string[]>> = {
  xmlhttprequest: ['connect-src'],
  ping: ['connect-src'],
  image: ['img-src'],
  font: ['font-src'],
  media: ['media-src'],
  sub_frame: ['frame-src', 'child-src'],
};

const schemeAllows = (scheme: string, { protocol }: URL): boolean =>
  scheme === protocol || (scheme === 'http:' && protocol === 'https:');

function sourceAllows(source: string, url: URL, page: URL): boolean {
  if (source === '*') return true;
  if (source === "'self'") return url.host === page.host && schemeAllows(page.protocol, url);
  if (source.endsWith(':')) return schemeAllows(source, url);
  const [, scheme = page.protocol, host = '', port = ''] =
    /^(?:([a-z]+:)\/\/)?([^/:]+)(?::(\d+|\*))?/.exec(source) ?? [];
  const hostFits = host.startsWith('*') ? url.hostname.endsWith(host.slice(1)) : url.hostname === host;
  const portFits = port === '*' || port === url.port || (!url.port && (port === '80' || port === '443'));
  return schemeAllows(scheme, url) && hostFits && portFits;
}

/** Whether a directive's sources, in a policy of the page at `own`, allow `url`. */
export function sourcesAllow(sources: string[], url: URL, own: URL): boolean {
  return sources.some((source) => sourceAllows(source.toLowerCase(), url, own));
}

/** Of each policy, the first of these directives that it has, as its name and its sources. */
export function directivesNamed(policies: string, names: string[]): string[][] {
  return policies
    .split(',')
    .map((policy) => policy.split(';').map((directive) => directive.trim().split(/\s+/)))
    .flatMap((directives) =>
      names.flatMap((wanted) => directives.filter(([name]) => name?.toLowerCase() === wanted)).slice(0, 1),
    );
}

/** The directive, as written, by which a page's Content-Security-Policy refuses a redirect to `url`. */
export function forbiddingDirective(policies: string, type: ResourceType, url: URL, page: URL): string | undefined {
  const names = DIRECTIVES[type];
  return (names ? directivesNamed(policies, [...names, 'default-src']) : [])
    .find(([, ...sources]) => !sourcesAllow(sources, url, page))
    ?.join(' ');
}
