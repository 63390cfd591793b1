// Keeps a second station away from a state folder. The lock is the kernel's, so it ends with the process, however
// that ends, and taking it writes nothing, so it works on a full disk.

import { join } from 'node:path';
import { TocsinError } from '../errors.js';
import { codeOf, Database } from './database.js';

export const lockPath = (stateDir: string): string => join(stateDir, 'station.lock');

/** Returns what releases it. */
export function lockState(stateDir: string): () => void {
  const database = new Database(lockPath(stateDir), 0);
  try {
    database.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
  } catch (error) {
    database.close();
    if (!codeOf(error).startsWith('SQLITE_BUSY')) throw error;
    throw new TocsinError(`Another station is running on ${stateDir}. Stop it, or give this one its own state_dir.`);
  }
  return () => {
    database.exec('ROLLBACK');
    database.close();
  };
}
