import { withKeysFor } from '../../src/shared/shortcuts.ts';

export const LISTEN_KEY = withKeysFor(process.platform === 'darwin', 'Alt+H');

const escapeHtml = (text: string): string => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

export function playgroundPage(rawHeaders: string[], otherOrigin: string): string {
  const rows = rawHeaders.flatMap((name, index) =>
    index % 2
      ? []
      : `<tr><th>${escapeHtml(name)}<td>${escapeHtml(Buffer.from(rawHeaders[index + 1] ?? '', 'latin1').toString())}`,
  );
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<title>HeaderTap playground</title>
<link rel="icon" href="data:,">
<style>
  :root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif; }
  body { max-width: 760px; margin: 32px auto; padding: 0 16px; }
  h2 { margin: 28px 0 0; font-size: 17px; }
  output { padding: 1px 10px; margin-left: 8px; border-radius: 12px; font-size: 13px; color: #fff; background: #b3261e; }
  output.works { background: #136c34; }
  iframe { width: 100%; height: 90px; border: 1px solid #8888; border-radius: 6px; }
  table { font: 12px/1.6 ui-monospace, monospace; }
  th { padding-right: 16px; text-align: left; vertical-align: top; white-space: nowrap; }
  td { overflow-wrap: anywhere; }
</style>
<script>
  function show(id) {
    Object.assign(document.getElementById(id), { className: 'works', textContent: 'works' });
  }
  addEventListener('message', (event) => event.origin === '${otherOrigin}' && show('frame'));
  addEventListener('load', async () => {
    const readable = await fetch('${otherOrigin}/api').then(() => true, () => false);
    if (readable) show('call');
    fetch('/report?readable=' + readable);
  });
</script>
<h1>HeaderTap playground</h1>
<p>Click this page and press <b>${LISTEN_KEY}</b> to listen. Then reload, and open the HeaderTap button in the toolbar.
<h2>A frame that refuses to load <output id="frame">blocked</output></h2>
<p>In the popup, click <code>/frame</code>, remove its <code>X-Frame-Options</code> header, and reload.</p>
<iframe src="${otherOrigin}/frame" title="A page that forbids framing"></iframe>
<h2>A cross-origin call <output id="call">blocked</output></h2>
<p>In the popup, switch on <b>CORS</b>, and reload.
<h2>The headers that this server received</h2>
<p>In the popup, type a name and a value, press Enter, and reload.</p>
<table>${rows.join('')}</table>`;
}
