// Puts a new station's files in place, so that they can be taken back if it does not start.

import { existsSync } from 'node:fs';
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import type { Config } from '../../config/schema.js';
import { replaceFile } from '../../devices/replace-file.js';
import { TocsinError } from '../../errors.js';
import { lockPath, lockState } from '../../store/lock.js';
import { credentialsPath, hashPassword, readCredentials, writeCredentials } from '../credentials.js';

interface Station {
  file: string;
  toml: string;
  config: Config;
  password?: string;
}

/** If anything fails, `start` included, the folder is left as it was found. */
export async function install<Result>(
  { file, toml, config, password }: Station,
  start: () => Promise<Result>,
): Promise<Result> {
  const { state_dir: stateDir } = config.station;
  const hash = password && (await hashPassword(password));
  // A running station would take up a new password at once, and end its logins, even if it were soon put back.
  if (existsSync(lockPath(stateDir))) lockState(stateDir)();
  const credentials = hash && { ...readCredentials(stateDir), password: hash };
  const accessFile = credentialsPath(stateDir);
  const oldAccess = hash && existsSync(accessFile) ? await readFile(accessFile, 'utf8') : undefined;
  const folders = config.feed.flatMap(({ path }) => path ?? []);
  const made = [stateDir, accessFile, config.output?.file ?? [], folders].flat().filter((path) => !existsSync(path));

  // It may hold a notice's token.
  await writeFile(file, toml, { flag: 'wx', mode: 0o600, flush: true }).catch(async ({ code }) => {
    if (code !== 'EEXIST') await rm(file, { force: true }).catch(() => {});
    const remedy = code === 'EEXIST' ? 'It is there already: move it away' : 'Check the folder and its owner';
    throw new TocsinError(`Cannot write ${file} (${code}). ${remedy}, and try again.`);
  });
  try {
    for (const path of folders) await mkdir(path, { recursive: true });
    if (credentials) await writeCredentials(stateDir, credentials);
    return await start();
  } catch (error) {
    // One step that cannot be undone must not keep back the rest, or hide the cause.
    await Promise.allSettled([
      ...[file, ...made].map((path) => rm(path, { force: true, recursive: true })),
      oldAccess !== undefined && replaceFile(accessFile, oldAccess, 0o600),
    ]);
    throw error;
  }
}
