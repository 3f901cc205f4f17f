import manifest from '../../manifest.json' with { type: 'json' };

/** Runs a function in Firefox's own window, where its toolbar and internals are. It is given the add-on's id. */
export async function inFirefoxWindow({ browser: { connection } }, work) {
  const tree = await connection.send('browsingContext.getTree', { 'moz:scope': 'chrome' });
  const { result } = await connection.send('script.evaluate', {
    expression: `Promise.resolve((${work})('${manifest.browser_specific_settings.gecko.id}')).then(JSON.stringify)`,
    target: { context: tree.result.contexts[0].context },
    awaitPromise: true,
  });
  if (result.type !== 'success') throw new Error(result.exceptionDetails.text);
  return JSON.parse(result.result.value);
}
