import { parseWebUrl } from '../rules/match/hosts.ts';
import type { Header } from '../shared/http.ts';

/** Stands for every `file:` page. Browsers give those no origin of their own. */
export const FILE_ORIGIN = 'file://';

/** The origin that `cors` would be switched on for, on a page with this address. */
export function corsOriginOf(address: string | undefined): string | undefined {
  return address?.startsWith('file:') ? FILE_ORIGIN : parseWebUrl(address)?.origin;
}

/** The `Access-Control-Allow-Origin` that some calls turned out to need. */
export interface CorsAnswer {
  /** The start of those calls' URLs. */
  prefix: string;
  /** The page's origin, or `null`, which is what a call sends after a redirect to another origin. */
  allowOrigin: string;
  /** It also replaces an answer of the server's that would serve some other call. */
  overrules: boolean;
}

/** The `cors` switch of one tab. All but `origin` is what an engine has had to learn from the tab's traffic. */
export interface CorsAccess {
  origin: string;
  /** Other origins that the tab has loaded on the same host or beneath it. */
  neighbours: string[];
  /** The access is for files, and the tab has left them. */
  away?: boolean;
  requestHeaders: string[];
  methods: string[];
  responseHeaders: string[];
  /** Where several fit a call, the last one counts. */
  answers: CorsAnswer[];
}

/** A call or a preflight, with its headers before any edit. */
export interface CorsExchange {
  url: URL;
  initiator: string | undefined;
  request: Header[];
  response: Header[];
  /** The switch was on at the time. */
  underSwitch: boolean;
  /** The server answered, and the browser then failed the call. */
  refused: boolean;
}
