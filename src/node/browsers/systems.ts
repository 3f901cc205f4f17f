import { type ChildProcess, execFile } from 'node:child_process';

/** On Windows, firefox.exe is a launcher that exits at once unless told to wait. On macOS, the window opens behind. */
export function firefoxFlagsFor(platform: NodeJS.Platform): string[] {
  if (platform === 'win32') return ['--wait-for-browser'];
  return platform === 'darwin' ? ['--foreground'] : [];
}

/** On Windows, killing a launcher leaves its browser running, so the whole tree is ended. */
export function stopBrowser(child: ChildProcess, platform = process.platform, run = execFile): void {
  const isRunning = child.pid !== undefined && child.exitCode === null && child.signalCode === null;
  if (platform === 'win32' && isRunning)
    run('taskkill', ['/pid', String(child.pid), '/T', '/F'], (error) => error && child.kill());
  else child.kill();
}
