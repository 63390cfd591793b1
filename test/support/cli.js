// Runs the built command as a user would.

import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const MAIN = fileURLToPath(new URL('../../dist/cli/tocsin.cjs', import.meta.url));

/** Runs `tocsin ...args` to its end. `options` are spawnSync's; `lines` is standard output, split. */
export function tocsin(args, options = {}) {
  const settings = { encoding: 'utf8', timeout: 120_000, maxBuffer: 1 << 28, ...options };
  const { status, stdout, stderr } = spawnSync(process.execPath, [MAIN, ...args], settings);
  return { status, stdout, stderr, lines: String(stdout).split('\n').filter(Boolean) };
}

let scratchRoot;

/** A new empty folder, removed when the test file ends. */
export function scratch() {
  if (!scratchRoot) {
    scratchRoot = mkdtempSync(join(tmpdir(), 'tocsin-test-'));
    process.on('exit', () => rmSync(scratchRoot, { recursive: true, force: true }));
  }
  return mkdtempSync(join(scratchRoot, 'case-'));
}
