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

export function hasServiceWorker(): boolean {
  return Boolean(navigator.serviceWorker?.controller);
}
