// The engines that the core is tested and measured in. `npm run runtimes` installs Bun and Deno.

import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratch } from './cli.js';

/** How each runs a script that may read files. */
export const RUNTIMES = { Node: ['node'], Bun: ['bun', '--no-install'], Deno: ['deno', 'run', '--allow-read'] };

/** No update check, no crash report, and no cache left in the home folder. */
export const runtimeEnvironment = () => ({
  ...process.env,
  DENO_NO_UPDATE_CHECK: '1',
  DENO_DIR: join(scratch(), 'deno'),
  DO_NOT_TRACK: '1',
  BUN_RUNTIME_TRANSPILER_CACHE_PATH: '0',
});

/** How each runs a WASI command, given its path. The command's own arguments follow. */
export const WASI_ENGINES = {
  'Node WASI': (path) => ['node', '--no-warnings', fileURLToPath(new URL('wasi.js', import.meta.url)), path],
  wasmer: (path) => ['wasmer', 'run', '--wasmer-dir', scratch(), path, '--'],
};
