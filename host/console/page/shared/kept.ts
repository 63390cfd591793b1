// What is half written outlives a reload. It is kept for this one browser tab, until that is closed or signed out.

import { useEffect, useState } from 'preact/hooks';

/** A later release may keep another shape, and then changes this. */
const PREFIX = 'tocsin-1-';

export function kept<Value>(name: string): Value | undefined {
  try {
    return JSON.parse(sessionStorage.getItem(PREFIX + name) ?? '');
  } catch {
    return undefined;
  }
}

/** With no value, it forgets. Returns false if the browser has no room, or allows no storage. */
export function keep(name: string, value: unknown): boolean {
  try {
    if (value === undefined) sessionStorage.removeItem(PREFIX + name);
    else sessionStorage.setItem(PREFIX + name, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/** State that is kept, but for the fields in `unkept`, which start afresh. */
export function useKept<Value extends object>(name: string, first: () => Value, unkept: (keyof Value)[] = []) {
  const [value, setValue] = useState<Value>(() => ({ ...first(), ...kept<Value>(name) }));
  useEffect(() => {
    keep(name, Object.fromEntries(Object.entries(value).filter(([key]) => !unkept.includes(key as keyof Value))));
  }, [name, value]);
  return [value, (changes: Partial<Value>) => setValue((old) => ({ ...old, ...changes }))] as const;
}
