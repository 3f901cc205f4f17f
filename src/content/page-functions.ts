// The background injects these into listening tabs, as content scripts. Only a function's own source travels, so
// each must stand alone.

export function printToConsole(title: string, lines: string[]): void {
  // The texts hold URLs, whose percent signs must not be read as format codes.
  if (lines.length === 0) {
    console.info('%s', title);
    return;
  }
  console.groupCollapsed('%s', title);
  for (const line of lines) console.info('%s', line);
  console.groupEnd();
}

/** What a page knows of its own requests. */
export interface PageReport {
  hasServiceWorker: boolean;
  /** The page itself and its fetches, under a service worker. Other resources can come from memory, unreported. */
  fetched: { url: string; time: number; isPage: boolean }[];
  /** The requests that the page's Content-Security-Policy stopped. */
  stopped: { url: string; directive: string }[];
}

export interface ViolationStore {
  violations: { blockedURL?: string; effectiveDirective: string; disposition: string }[];
}

export async function reportOnPage(): Promise<PageReport> {
  const hasServiceWorker = Boolean(navigator.serviceWorker?.controller);
  const timings = (hasServiceWorker ? performance.getEntries() : []) as PerformanceResourceTiming[];
  const fetched = timings
    .filter(({ initiatorType }) => /^(?:navigation|fetch|xmlhttprequest)$/.test(initiatorType))
    .map(({ name, startTime, entryType }) => ({
      url: name,
      time: performance.timeOrigin + startTime,
      isPage: entryType === 'navigation',
    }));
  const reports: Report[] = [];
  if ('ReportingObserver' in globalThis) {
    const observer = new ReportingObserver((found) => reports.push(...found), {
      types: ['csp-violation'],
      buffered: true,
    });
    observer.observe();
    // Earlier reports are handed over in a later task. A timer would be slowed in a background tab.
    await new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = resolve;
      port2.postMessage(0);
    });
    reports.push(...observer.takeRecords());
    observer.disconnect();
  }
  const { violations } = globalThis as Partial<ViolationStore>;
  const all = Array.isArray(violations)
    ? violations
    : (reports.map(({ body }) => body) as ViolationStore['violations']);
  const stopped = all
    // A frame that refuses this page is reported here too, though the policy is its own.
    .filter(
      ({ disposition, effectiveDirective }) => disposition === 'enforce' && effectiveDirective !== 'frame-ancestors',
    )
    .map(({ blockedURL = '', effectiveDirective }) => ({ url: blockedURL, directive: effectiveDirective }));
  return { hasServiceWorker, fetched, stopped };
}
