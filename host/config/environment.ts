// Lets a secret in the settings be `${NAME}`, which is then taken from the environment.

import { type Described, isTable, keyOf, keysFor, type Path, type Table, type Value } from './description.js';

export interface VariableUse {
  path: Path;
  /** The key as it is written, and where its table sends it. While this stays the same, the secret goes nowhere new. */
  route: string;
}

export interface Expanded {
  values: Table;
  uses: VariableUse[];
  unset: { path: Path; name: string }[];
  /** Every key that may hold a secret. */
  secrets: Path[];
}

/** Within longer text a name is in capitals, so that few passwords can be taken for one. `$${` is a plain `${`. */
const VARIABLE = /^\$?\$\{([A-Za-z_]\w*)\}$|\$?\$\{([A-Z_][A-Z\d_]*)\}/g;
/** It passes for a PIN, a token or a password. */
const STAND_IN = '0000';

/** A value with an unset variable becomes a stand-in that the schema accepts, so that it draws no second complaint. */
export function expandSecrets(written: Table, schema: Described): Expanded {
  const found: Omit<Expanded, 'values'> = { uses: [], unset: [], secrets: [] };

  function inText(text: string, path: Path, { example }: Described, table: Table): string {
    const names: string[] = [];
    const expanded = text.replace(VARIABLE, (all, whole, part) => {
      if (all.startsWith('$$')) return all.slice(1);
      names.push(whole ?? part);
      // A line end is what `echo` or a file leaves behind, and no part of a secret.
      return process.env[whole ?? part]?.replace(/[\r\n]+$/, '') ?? '';
    });
    const { url, urls, service, kind } = table;
    if (names.length) found.uses.push({ path, route: JSON.stringify([keyOf(path), text, url, urls, service, kind]) });
    const unset = names.filter((name) => !Object.hasOwn(process.env, name) || !process.env[name]);
    found.unset.push(...unset.map((name) => ({ path, name })));
    return unset.length ? String([example ?? STAND_IN].flat()[0]) : expanded;
  }

  /** `table` is the nearest one that the schema describes. */
  function expand(value: Value, path: Path, key: Described, table: Table): Value {
    if (typeof value === 'string') return key.secret ? inText(value, path, key, table) : value;
    if (Array.isArray(value)) return value.map((each, index) => expand(each, [...path, index], key, table));
    if (!isTable(value) || value instanceof Date) return value;
    const keys = key.keys && keysFor(key, value);
    const entries = Object.entries(value).map(([name, each = '']) => {
      const inner = keys ? keys.find((one) => one.key === name) : key;
      if (inner?.secret) found.secrets.push([...path, name]);
      return [name, inner ? expand(each, [...path, name], inner, keys ? value : table) : each];
    });
    return Object.fromEntries(entries);
  }

  return { values: expand(written, [], schema, written) as Table, ...found };
}
