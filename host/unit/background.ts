// Verifies the installed files in a process of the lowest priority, so that no audio waits for it.

import { fork } from 'node:child_process';
import { endOf, killOnAbort } from '../devices/program.js';
import { INSTALLED_HOME, unsigned, unverified, type Verification } from './manifest.js';

/** Never rejects: a check that cannot run has failed. */
export type VerifyInstall = (wantedKey: string | undefined, signal: AbortSignal) => Promise<Verification>;

export const verifyInBackground: VerifyInstall = async (wantedKey, signal) => {
  let result = unsigned(INSTALLED_HOME, wantedKey);
  if (result) return result;
  let cause: string;
  try {
    const child = fork(new URL('./verifier.js', import.meta.url), [INSTALLED_HOME, wantedKey ?? []].flat(), {
      execArgv: [],
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      // Ctrl-C is for the station, which would otherwise raise an alarm as it stops.
      detached: true,
    });
    killOnAbort(child, signal);
    child.on('message', (message: Verification) => (result = message));
    cause = (await endOf(child)).summary;
  } catch (error) {
    cause = (error as Error).message;
  }
  return result ?? unverified('failed', `the check of the files could not run (${cause})`, wantedKey);
};
