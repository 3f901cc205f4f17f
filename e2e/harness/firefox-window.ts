import { once } from 'node:events';
import manifest from '../../manifest.json' with { type: 'json' };
import { expect } from './expect.ts';

/** Runs a function in Firefox's own window, where its toolbar and internals are. It is given the add-on's id first. */
export async function inFirefoxWindow({ browser: { connection } }, work, argument) {
  const tree = await connection.send('browsingContext.getTree', { 'moz:scope': 'chrome' });
  const { result } = await connection.send('script.evaluate', {
    expression: `Promise.resolve((${work})('${manifest.browser_specific_settings.gecko.id}', ${JSON.stringify(argument)})).then(JSON.stringify)`,
    target: { context: tree.result.contexts[0].context },
    awaitPromise: true,
  });
  if (result.type !== 'success') throw new Error(result.exceptionDetails.text);
  return JSON.parse(result.result.value);
}

/** Quits as the user does, which closes the windows first. A driver forces Firefox to quit without that. */
export async function quitFromMenu(tap) {
  const exited = once(tap.browser.process(), 'exit');
  await inFirefoxWindow(tap, () => setTimeout(() => document.getElementById('cmd_quitApplication').doCommand()));
  await exited;
}

/**
 * Waits until the add-on has started. A tab that asks for one of its pages any sooner shows an error, and from then on
 * Firefox reports none of that tab's navigations.
 */
export function addOnStarted(tap) {
  const hasStarted = async (id) => {
    // While the add-on starts, a stand-in holds its place, and only that one has this promise.
    await WebExtensionPolicy.getByID(id)?.readyPromise;
    return Boolean(WebExtensionPolicy.getByID(id)?.active);
  };
  return expect.poll(() => inFirefoxWindow(tap, hasStarted), 'the add-on has started').toBe(true);
}
