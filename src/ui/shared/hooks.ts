import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import type { StoreApi } from 'zustand/vanilla';

/** zustand's own hook needs React. */
export function useStore<State>(store: StoreApi<State>): State {
  const [, setSeen] = useState(store.getState);
  useLayoutEffect(() => {
    setSeen(store.getState());
    return store.subscribe(setSeen);
  }, [store]);
  return store.getState();
}

/** The answer to the latest question. One that arrives for an earlier question is dropped. */
export function useAnswer<Answer>(ask: () => Promise<Answer>, question: unknown[]): Answer | undefined {
  const [answer, setAnswer] = useState<Answer>();
  useEffect(() => {
    let current = true;
    ask().then((result) => current && setAnswer(result));
    return () => {
      current = false;
    };
  }, question);
  return answer;
}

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
