import { useLayoutEffect, useState } from 'preact/hooks';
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
