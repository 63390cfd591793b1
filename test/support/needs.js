// Tests that depend on something outside the checkout: they skip visibly without it. In CI, one that lacks a
// program from Debian or npm fails instead.

import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A path in the folder of outside test material, which lies beside the checkout. */
export const shared = (...parts) => join(fileURLToPath(new URL('../../../shared', import.meta.url)), ...parts);

/** Where `npm run runtimes` puts Bun and Deno. */
const RUNTIMES = fileURLToPath(new URL('../../scripts/runtimes/node_modules/.bin', import.meta.url));

/** Even CI may lack these: the outside material is not ours to ship, and Debian 12 has neither program. */
const OPTIONAL = ['shared', 'ntfy', 'wasmer'];

/** The full path of a program there or on PATH, or undefined. */
export const which = (program) =>
  [RUNTIMES, ...process.env.PATH.split(delimiter)].map((folder) => join(folder, program)).find(existsSync);

/**
 * `needs(test, 'shared', 'sox')('name', handler)` registers a uvu test that needs ../shared and sox.
 * Every need but 'shared' is the name of a program.
 */
export function needs(test, ...wanted) {
  const lacking = wanted.filter((need) => !(need === 'shared' ? existsSync(shared()) : which(need)));
  const missing = lacking.join(', ');
  if (!missing) return test;
  if (process.env.CI && !lacking.every((need) => OPTIONAL.includes(need))) {
    return (name) =>
      test(name, () => {
        throw new Error(`CI must provide: ${missing}`);
      });
  }
  return (name) => {
    console.log(`SKIPPED ${name}: needs ${missing}${/bun|deno/.test(missing) ? ' (npm run runtimes)' : ''}`);
    test.skip(name);
  };
}
