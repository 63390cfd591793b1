// Reads a journal that cannot be opened for writing, as on a full or read-only disk. SQLite needs to write
// a file even to read one in the usual way, and an older journal would need to be migrated.

import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { TocsinError } from '../errors.js';
import { codeOf, Database } from './database.js';
import { MIGRATIONS, migrate } from './migrations.js';
import { isDamage, salvage } from './salvage.js';

/** Enough for the week's record. The rest is on the disk again once that can be written. */
const LATEST_ENTRIES = 20_000;

/** A write-ahead log holds the latest of all. With no locks and no sharing, its index is kept in memory. */
const addressOf = (path: string): string =>
  `${pathToFileURL(path)}?${existsSync(`${path}-wal`) ? 'mode=ro&vfs=unix-none' : 'immutable=1'}`;

/** Whether this failure to open it is one that reading without a lock may get around. */
export const isUnwritable = (error: unknown, path: string): boolean =>
  !(error instanceof TocsinError || isDamage(error, path) || codeOf(error).startsWith('SQLITE_BUSY'));

/** The file as the schema `old` of an empty database. It takes no lock, so it is right only while nothing writes. */
export function attachUnlocked(path: string): Database {
  const database = new Database(':memory:', 0);
  try {
    database.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA temp_store = MEMORY');
    database.run('ATTACH ? AS old', addressOf(path));
    return database;
  } catch (error) {
    database.close();
    throw error;
  }
}

/**
 * Undefined if there is nothing to read, or it cannot be read. It is a copy in memory, unless `inPlace` is set and the
 * file needs no migration. The caller must then open it again whenever the file changes.
 */
export function recall(path: string, { inPlace = false } = {}): Database | undefined {
  if (!existsSync(path)) return undefined;
  let copy: Database | undefined;
  try {
    copy = attachUnlocked(path);
    const version = copy.number('PRAGMA old.user_version');
    if (inPlace && version === MIGRATIONS.length) return copy;
    copy.exec('DETACH old');
    migrate(copy, MIGRATIONS.slice(0, version));
    salvage(copy, addressOf(path), LATEST_ENTRIES);
    copy.exec(`PRAGMA user_version = ${version}`);
    migrate(copy);
    return copy;
  } catch (error) {
    copy?.close();
    // A journal from a later release is refused, as it is on any disk.
    if (error instanceof TocsinError) throw error;
    return undefined;
  }
}
