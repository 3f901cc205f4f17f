import { type PageReport, reportOnPage } from '../../content/page-functions.ts';
import { runInPage } from '../../platform/tabs.ts';
import type { ListenerController } from './listener-controller.ts';

const PAGE_PATIENCE_MS = 200;
const REST_MS = 1000;
const resting = new WeakSet<ListenerController>();

/** Has a listening tab's page report to its log. A page that is busy, or at a breakpoint, holds nobody up for long. */
export function askPage(tabId: number, controller: ListenerController | undefined): Promise<PageReport | undefined> {
  if (!controller) return Promise.resolve(undefined);
  const asking = runInPage(tabId, reportOnPage).then((result) => {
    const report = (result ?? undefined) as PageReport | undefined;
    if (report) controller.onPageReport(report);
    return report;
  });
  return Promise.race([asking, new Promise<undefined>((resolve) => setTimeout(resolve, PAGE_PATIENCE_MS))]);
}

/** For a view that refreshes with every request: asks once, a moment later. */
export function askPageSoon(tabId: number, controller: ListenerController | undefined): void {
  if (!controller || resting.has(controller)) return;
  resting.add(controller);
  setTimeout(() => askPage(tabId, controller).finally(() => resting.delete(controller)), REST_MS);
}
