import { spawn } from 'node:child_process';
import { once } from 'node:events';
import WebSocket from 'ws';
import { createRemote, type StartedBrowser, type StartOptions } from './driver.ts';
import { FIREFOX_ENVIRONMENT, FIREFOX_PREFS, OFFLINE_FIREFOX_PREFS } from './settings.ts';
import { firefoxFlagsFor, stopBrowser } from './systems.ts';
import { addUserPrefs } from './user-prefs.ts';

/** Firefox takes an unsigned extension as a temporary one, over WebDriver BiDi. */
export async function startFirefox({
  program,
  profile,
  extension,
  headless,
  offline,
}: StartOptions): Promise<StartedBrowser> {
  // Under remote control Firefox would switch to settings for robots, which among other things simulate the focus.
  const prefs = { ...FIREFOX_PREFS, 'remote.prefs.recommended': false, ...(offline && OFFLINE_FIREFOX_PREFS) };
  await addUserPrefs(profile, prefs);
  const child = spawn(
    program,
    [
      '--no-remote',
      ...firefoxFlagsFor(process.platform),
      '--profile',
      profile,
      '--remote-debugging-port=0',
      ...(headless ? ['--headless'] : []),
      'about:blank',
    ],
    {
      stdio: ['ignore', 'ignore', 'pipe'],
      env: { ...process.env, ...FIREFOX_ENVIRONMENT },
    },
  );
  const address = new Promise<string>((resolve) => {
    let recent = '';
    child.stderr.on('data', (chunk: Buffer) => {
      recent = (recent + chunk).slice(-10_000);
      const found = /BiDi listening on (ws:\S+)\s/.exec(recent)?.[1];
      if (found) resolve(found);
    });
  });

  async function open(url: string): Promise<void> {
    const socket = new WebSocket(`${await address}/session`);
    await once(socket, 'open');
    // The socket stays open: Firefox allows one session, so no other program can take control through the port.
    socket.on('error', () => stopBrowser(child));
    const { call, receive } = createRemote((json) => socket.send(json));
    socket.on('message', (data) => receive(String(data)));
    await call('session.new', { capabilities: { alwaysMatch: { unhandledPromptBehavior: 'ignore' } } });
    await call('webExtension.install', { extensionData: { type: 'path', path: extension } });
    const { contexts } = await call<{ contexts: { context: string }[] }>('browsingContext.getTree');
    await call('browsingContext.navigate', { context: contexts[0]?.context, url, wait: 'none' });
  }
  return { child, open };
}
