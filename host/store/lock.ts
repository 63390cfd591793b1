// Keeps a second station away from a state folder. The lock is the kernel's, so it ends with the process, however
// that ends, and taking it writes nothing, so it works on a full disk.

import { join } from 'node:path';
import { TocsinError } from '../errors.js';
import { codeOf, Database } from './database.js';
import { isDamage, setAside } from './salvage.js';

export const lockPath = (stateDir: string): string => join(stateDir, 'station.lock');

/** Returns what releases it. The file holds nothing, so one that is damaged is replaced, and `onDamage` is told. */
export function lockState(stateDir: string, onDamage?: (words: string) => void): () => void {
  const path = lockPath(stateDir);
  try {
    return takeLock(stateDir);
  } catch (error) {
    if (error instanceof TocsinError || !isDamage(error, path)) throw error;
    const damagedPath = setAside(path);
    onDamage?.(`${path} was damaged (${(error as Error).message}), and is now ${damagedPath}. Check the disk`);
    return takeLock(stateDir);
  }
}

function takeLock(stateDir: string): () => void {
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
