import { createMatcher, isRedirect, type Matcher } from './matching.ts';
import type { PlacedRule, RequestFacts } from './model.ts';
import { routeRequest } from './routes.ts';
import { sampleRequests } from './samples.ts';

// Browsers give up after this many hops.
const MAX_HOPS = 20;
const MAX_URL_LENGTH = 20_000;

/** The latest rule in the loop that a request runs into, if it runs into one. */
function followRedirects(match: Matcher, request: RequestFacts, ignored: Map<string, URL>): PlacedRule | undefined {
  const hops: PlacedRule[] = [];
  let { url } = request;
  while (hops.length < MAX_HOPS && url.href.length < MAX_URL_LENGTH) {
    const current = { ...request, url, page: request.page ?? url };
    const matching = match(current).filter(({ id }) => !ignored.has(id));
    const routing = routeRequest(matching, current);
    if (!routing?.target) return undefined;
    hops.push(routing.rule);
    url = routing.target;
  }
  return hops.filter((rule, index) => hops.indexOf(rule) < index).sort((a, b) => b.order - a.order)[0];
}

/** Tries sample URLs on every redirect, and returns the ids of the rules that loop, each with a URL that shows it. */
export function findLoops(rules: PlacedRule[]): Map<string, URL> {
  const loops = new Map<string, URL>();
  const routing = rules.filter(({ route }) => route);
  const match = createMatcher(routing);
  for (const rule of routing.filter(isRedirect)) {
    for (const request of sampleRequests(rule)) {
      const culprit = followRedirects(match, request, loops);
      if (culprit) loops.set(culprit.id, request.url);
    }
  }
  return loops;
}
