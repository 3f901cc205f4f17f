import { t } from '../../protocol/translate.ts';

const DOWNLOAD_PATIENCE_MS = 60_000;

export function download(name: string, content: string): void {
  const href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_PATIENCE_MS);
}

export function downloadJson(name: string, data: unknown): void {
  download(`${name}.json`, `${JSON.stringify(data, null, 2)}\n`);
}

/**
 * The async clipboard API is not allowed in a DevTools panel; this works on every page.
 * Reported in https://github.com/MisterPhilip/omnibug/issues/105
 */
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
