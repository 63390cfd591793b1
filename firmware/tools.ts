// The outside programs that build a package or an image, and the scratch folders that they work in.

import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TocsinError } from '#host/errors.js';

const DEBIAN_PACKAGES: Record<string, string> = {
  'dpkg-deb': 'dpkg',
  debugfs: 'e2fsprogs',
  e2fsck: 'e2fsprogs',
  mcopy: 'mtools',
  mmd: 'mtools',
  xz: 'xz-utils',
};

/** An ordinary user's PATH lacks the folders that hold debugfs and e2fsck, on Linux and with Homebrew. */
const MORE_FOLDERS = ['/usr/sbin', '/sbin', '/opt/homebrew/opt/e2fsprogs/sbin', '/usr/local/opt/e2fsprogs/sbin'];

export const toolEnvironment = () => ({
  ...process.env,
  ...(process.platform !== 'win32' && { PATH: [process.env.PATH, ...MORE_FOLDERS].join(':') }),
  LC_ALL: 'C',
  MTOOLS_SKIP_CHECK: '1',
});

export const missingTool = (program: string) =>
  new TocsinError(`${program} is not installed. Install the ${DEBIAN_PACKAGES[program] ?? program} package.`);

/** Runs a program to its end, whatever its exit status. */
export function tryTool(
  program: string,
  args: string[],
  options?: { cwd?: string; input?: string },
): { ok: boolean; stdout: Buffer; complaint: string } {
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    env: toolEnvironment(),
    maxBuffer: 1 << 30,
    ...options,
  });
  if (error && !stdout) throw missingTool(program);
  return { ok: status === 0, stdout, complaint: String(stderr).trim().split('\n').slice(-6).join('\n') };
}

/** Runs a program that must succeed, and returns what it printed. */
export function runTool(...call: Parameters<typeof tryTool>) {
  const { ok, stdout, complaint } = tryTool(...call);
  if (!ok) throw new TocsinError(`${call[0]} failed: ${complaint}`);
  return stdout;
}

const NPM_FLAGS = ['--prefer-offline', '--ignore-scripts', '--no-audit', '--no-fund', '--global=false'];

/** On Windows, npm is a batch file, which only a shell can start. `npm run` says where its script is. */
export function npm(args: string[], cwd: string): void {
  const script = process.env.npm_execpath ?? '';
  if (script.endsWith('npm-cli.js')) runTool(process.execPath, [script, ...args, ...NPM_FLAGS], { cwd });
  else runTool('npm', [...args, ...NPM_FLAGS], { cwd });
}

const scratchFolders: string[] = [];
process.on('exit', () => {
  for (const folder of scratchFolders) rmSync(folder, { recursive: true, force: true });
});

/** A new private folder, removed when the process ends. */
export function scratchFolder(parent = tmpdir()) {
  const folder = mkdtempSync(join(parent, '.tocsin-'));
  scratchFolders.push(folder);
  return folder;
}
