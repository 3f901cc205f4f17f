import { t } from '../../protocol/translate.ts';
import { hideUrlCredentials, isCredential } from '../../rules/credentials.ts';
import { pageStore } from './workspace.ts';

const MASK = '••••••';
const DOWNLOAD_PATIENCE_MS = 60_000;

/** A URL or, given its header's name, a value, as it may appear on screen. */
export function masked(value: string, name?: string): string {
  if (pageStore.getState().revealed) return value;
  return name !== undefined && value && isCredential(name, value) ? MASK : hideUrlCredentials(value, MASK);
}

export function download(name: string, content: string): void {
  const href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_PATIENCE_MS);
}

export function downloadJson(name: string, data: unknown): void {
  download(`${name}.json`, `${JSON.stringify(data, null, 2)}\n`);
}

/** The async clipboard API is not allowed in a DevTools panel; this works on every page. */
export function copyText(content: string): void {
  const provide = (event: ClipboardEvent): void => {
    event.preventDefault();
    event.clipboardData?.setData('text/plain', content);
  };
  addEventListener('copy', provide);
  const copied = document.execCommand('copy');
  removeEventListener('copy', provide);
  if (!copied) throw new Error(t('copyFailed'));
}
