// Tests that depend on something outside the checkout: they skip visibly without it, and fail in CI.

import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A path in the folder of outside test material, which lies beside the checkout. */
export const shared = (...parts) => join(fileURLToPath(new URL('../../../shared', import.meta.url)), ...parts);

/** Where `npm run runtimes` puts Bun and Deno. */
const RUNTIMES = fileURLToPath(new URL('../../scripts/runtimes/node_modules/.bin', import.meta.url));

/** The full path of a program there or on PATH, or undefined. */
export const which = (program) =>
  [RUNTIMES, ...process.env.PATH.split(delimiter)].map((folder) => join(folder, program)).find(existsSync);

/**
 * `needs(test, 'shared', 'sox')('name', handler)` registers a uvu test that needs ../shared and sox.
 * Every need but 'shared' is the name of a program.
 */
export function needs(test, ...wanted) {
  const missing = wanted.filter((need) => !(need === 'shared' ? existsSync(shared()) : which(need))).join(', ');
  if (!missing) return test;
  if (process.env.CI) {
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
