import type { Header } from '../../shared/http.ts';
import type { Exchange } from './exchange.ts';

/** These speak of one connection, or of what one client can decode. HTTP/2 forbids several of them. */
const OF_THE_CLIENT =
  /^(?::.*|connection|proxy-connection|keep-alive|te|transfer-encoding|upgrade|http2-settings|alt-used|content-length|accept-encoding|available-dictionary|dictionary-id)$/i;

export const VALIDATOR = /^if-(?:none-match|modified-since)$/i;

/** The request's headers, less those that whatever sends it again must work out for itself. */
export function replayedHeaders({ url, request, fromCache }: Exchange): Header[] {
  const { host } = new URL(url);
  return request.filter(({ name, value }) => {
    if (/^host$/i.test(name)) return value !== host;
    // The cache's validators would earn a 304, with no cache to fill it in.
    return !OF_THE_CLIENT.test(name) && !(fromCache && VALIDATOR.test(name));
  });
}
