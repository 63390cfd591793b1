// Reads a journal that cannot be opened for writing, as on a full or read-only disk, into memory. SQLite needs to write
// a file even to read one in the usual way, and an older journal would need to be migrated.

import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { TocsinError } from '../errors.js';
import { Database } from './database.js';
import { MIGRATIONS, migrate } from './migrations.js';
import { salvage } from './salvage.js';

/** Enough for the week's record. The rest is on the disk again once that can be written. */
const LATEST_ENTRIES = 20_000;

/** Undefined if there is nothing to read, or it cannot be read. */
export function recall(path: string): Database | undefined {
  if (!existsSync(path)) return undefined;
  // A write-ahead log holds the latest of all. With no locks and no sharing, its index is kept in memory.
  const address = `${pathToFileURL(path)}?${existsSync(`${path}-wal`) ? 'mode=ro&vfs=unix-none' : 'immutable=1'}`;
  const copy = new Database(':memory:', 0);
  try {
    copy.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA temp_store = MEMORY');
    copy.run('ATTACH ? AS old', address);
    const version = copy.number('PRAGMA old.user_version');
    copy.exec('DETACH old');
    migrate(copy, MIGRATIONS.slice(0, version));
    salvage(copy, address, LATEST_ENTRIES);
    copy.exec(`PRAGMA user_version = ${version}`);
    migrate(copy);
    return copy;
  } catch (error) {
    copy.close();
    // A journal from a later release is refused, as it is on any disk.
    if (error instanceof TocsinError) throw error;
    return undefined;
  }
}
