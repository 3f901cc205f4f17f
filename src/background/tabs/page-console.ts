import { printToConsole } from '../../content/page-functions.ts';
import { runInPage } from '../../platform/tabs.ts';
import { t } from '../../protocol/translate.ts';
import { clip } from '../../shared/text.ts';

const BURST_MS = 500;
const MAX_LINES = 20;

/** Tells a page's console what was edited. Values, and the query that may hold more of them, stay out. */
export class PageConsole {
  readonly #tabId: number;
  readonly #counts = new Map<string, number>();
  #total = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(tabId: number) {
    this.#tabId = tabId;
  }

  announce(message: 'consoleStarted' | 'consoleStopped'): void {
    this.#print(t(message));
  }

  #print(title: string, lines: string[] = []): void {
    runInPage(this.#tabId, printToConsole, `[HeaderTap] ${title}`, lines);
  }

  reportEdits(method: string, address: string, names: string[]): void {
    const url = new URL(address);
    const line = t('consoleEdited', names.join(', '), method, clip(url.origin + url.pathname, 200));
    if (this.#counts.size < MAX_LINES || this.#counts.has(line))
      this.#counts.set(line, (this.#counts.get(line) ?? 0) + 1);
    this.#total++;
    this.#timer ??= setTimeout(() => this.#flush(), BURST_MS);
  }

  dispose(): void {
    clearTimeout(this.#timer);
  }

  #flush(): void {
    const lines = [...this.#counts].map(([line, count]) => (count > 1 ? `${line} ×${count}` : line));
    if (lines.length === 1) this.#print(lines.join());
    else this.#print(t('consoleBurst', this.#total), lines);
    this.#counts.clear();
    this.#total = 0;
    this.#timer = undefined;
  }
}
