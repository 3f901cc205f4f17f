import type { ResourceType } from '../../rules/model/resource-types.ts';

// https://www.w3.org/TR/CSP3/#match-url-to-source-expression, for the target of a redirect, where paths do not count.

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

/** The directive, as written, by which a page's Content-Security-Policy refuses a redirect to `url`. */
export function forbiddingDirective(policies: string, type: ResourceType, url: URL, page: URL): string | undefined {
  const names = DIRECTIVES[type];
  if (!names) return undefined;
  return policies
    .split(',')
    .map((policy) => policy.split(';').map((directive) => directive.trim().split(/\s+/)))
    .flatMap((directives) =>
      [...names, 'default-src']
        .flatMap((wanted) => directives.filter(([name]) => name?.toLowerCase() === wanted))
        .slice(0, 1),
    )
    .find(([, ...sources]) => !sources.some((source) => sourceAllows(source.toLowerCase(), url, page)))
    ?.join(' ');
}
