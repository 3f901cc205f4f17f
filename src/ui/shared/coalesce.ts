/** Wraps a refresh so that calls never overlap, and the last call always leads to a run. */
export function coalesce(refresh: () => Promise<void>): () => Promise<void> {
  let running: Promise<unknown> = Promise.resolve();
  let waiting: Promise<void> | undefined;
  return () => {
    waiting ??= running.then(() => {
      waiting = undefined;
      return refresh();
    });
    running = Promise.allSettled([waiting]);
    return waiting.then();
  };
}
