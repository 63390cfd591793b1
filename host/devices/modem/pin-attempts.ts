// The PINs that were sent to a SIM and not accepted. They outlast a restart and a power cut, since three lock it.

import { randomUUID, scrypt } from 'node:crypto';
import { readFile, rm } from 'node:fs/promises';
import { replaceFile } from '../replace-file.js';

export interface PinAttempt {
  /** The SIM's number (ICCID), if the modem told it. */
  sim: string | null;
  salt: string;
  hash: string;
  /** It is `unanswered` from before it is sent, so that a crash leaves it on record. */
  outcome: 'unanswered' | 'refused';
}

const VERSION = 1;
/** For a command that has no folder of its own. */
let inMemory: PinAttempt[] = [];
let latest: Promise<unknown> = Promise.resolve();

const hashOf = (pin: string, salt: string): Promise<string> =>
  new Promise((resolve, reject) =>
    scrypt(pin, salt, 16, (error, key) => (error ? reject(error) : resolve(key.toString('hex')))),
  );

export async function newAttempt(pin: string, sim: string | null): Promise<PinAttempt> {
  const salt = randomUUID();
  return { sim, salt, hash: await hashOf(pin, salt), outcome: 'unanswered' };
}

export const wasWith = async ({ salt, hash }: PinAttempt, pin: string): Promise<boolean> =>
  hash === (await hashOf(pin, salt));

/** Read afresh each time, so that deleting the file takes effect. Rejects if it is damaged. */
export async function readAttempts(file: string | undefined): Promise<PinAttempt[]> {
  if (file === undefined) return inMemory;
  try {
    const { version, attempts } = JSON.parse(await readFile(file, 'utf8'));
    if (version !== VERSION || !attempts.every(({ salt, hash }: PinAttempt) => salt && hash)) throw new Error();
    return attempts;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return [];
    throw error;
  }
}

export async function writeAttempts(file: string | undefined, attempts: PinAttempt[]): Promise<void> {
  if (file === undefined) inMemory = attempts;
  else if (!attempts.length) await rm(file, { force: true });
  // A PIN is too short for any hash to hide, so only the station's user may read this.
  else await replaceFile(file, `${JSON.stringify({ version: VERSION, attempts })}\n`, 0o600);
}

/** Modems share the record, so they use it one at a time. */
export function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
  const result = latest.then(work);
  latest = result.catch(() => {});
  return result;
}
