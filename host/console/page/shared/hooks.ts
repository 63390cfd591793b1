// Keeps a component in step with the server.

import { useCallback, useEffect, useRef, useState } from 'preact/hooks';
import { api } from './api.js';

export interface Loaded<Value> {
  /** The latest good answer, which outlasts a failure. */
  value?: Value;
  error?: Error;
}

/** Runs `ask` for as long as the component is there, never two at once. `refresh` runs the next one early. */
export function usePoll<Value>(ask: () => Promise<Value>, everyMs: number): Loaded<Value> & { refresh(): void } {
  const [loaded, setLoaded] = useState<Loaded<Value>>({});
  const control = useRef({ ask, isWanted: false, wake() {} }).current;
  control.ask = ask;
  useEffect(() => {
    let isOver = false;
    void (async () => {
      while (!isOver) {
        control.isWanted = false;
        await control.ask().then(
          (value) => setLoaded({ value }),
          (error) => setLoaded(({ value }) => ({ value, error })),
        );
        if (control.isWanted) continue;
        await new Promise<void>((resolve) => {
          control.wake = resolve;
          setTimeout(resolve, everyMs);
        });
      }
    })();
    return () => {
      isOver = true;
    };
  }, [control, everyMs]);
  const refresh = useCallback(() => {
    control.isWanted = true;
    control.wake();
  }, [control]);
  return { ...loaded, refresh };
}

/** Reads `path`, and again whenever `revision` changes, one request at a time. With no path it reads nothing. */
export function useApi<Value>(path: string | false, revision?: unknown): Loaded<Value> & { isStale: boolean } {
  const [loaded, setLoaded] = useState<Loaded<Value> & { path?: string; revision?: unknown }>({});
  const isBusy = useRef(false);
  useEffect(() => {
    if (!path || isBusy.current || (loaded.path === path && loaded.revision === revision)) return;
    isBusy.current = true;
    const settle = (result: Loaded<Value>) => {
      isBusy.current = false;
      setLoaded(({ value }) => ({ value, ...result, path, revision }));
    };
    api<Value>('GET', path).then(
      (value) => settle({ value }),
      (error) => settle({ error }),
    );
  }, [path, revision, loaded]);
  return { value: loaded.value, error: loaded.error, isStale: loaded.path !== path };
}

/** `value`, once it has stayed the same for a moment. */
export function useSettled<Value>(value: Value, waitMs = 250): Value {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), waitMs);
    return () => clearTimeout(timer);
  }, [value, waitMs]);
  return settled;
}

export function useWindowEvent(name: string, listener: () => void): void {
  useEffect(() => {
    addEventListener(name, listener);
    return () => removeEventListener(name, listener);
  }, [name, listener]);
}
