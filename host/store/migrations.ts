// The journal's versions, and the steps from each to the next.

import { TocsinError } from '../errors.js';
import { type Database, damage } from './database.js';
import { upgradeRows } from './upgrade.js';

type Step = string | ((database: Database) => void);

/** Step N takes a journal from version N to N + 1. Add steps at the end, and never change one that has been released. */
export const MIGRATIONS: readonly Step[] = [
  `CREATE TABLE entries (
     id INTEGER PRIMARY KEY, time_ms INTEGER NOT NULL, event TEXT NOT NULL, code TEXT, source TEXT, alert_id INTEGER,
     header TEXT, reason TEXT NOT NULL, audio_id INTEGER, detail TEXT
   );
   CREATE INDEX entries_by_time ON entries (time_ms);
   CREATE TABLE alerts (id INTEGER PRIMARY KEY, body TEXT NOT NULL);
   CREATE TABLE audio (id INTEGER PRIMARY KEY, time_ms INTEGER NOT NULL, rate_hz INTEGER NOT NULL, s16le BLOB NOT NULL);
   CREATE TABLE settings (name TEXT PRIMARY KEY, body TEXT NOT NULL);`,
  // What follows `audio.s16le`, in order of `id`. SQLite and its binding each copy a value whole, so none is large.
  `CREATE TABLE audio_pieces (id INTEGER PRIMARY KEY, audio_id INTEGER NOT NULL, s16le BLOB NOT NULL);
   CREATE INDEX pieces_by_audio ON audio_pieces (audio_id);
   CREATE TRIGGER delete_pieces AFTER DELETE ON audio BEGIN DELETE FROM audio_pieces WHERE audio_id = old.id; END;`,
  // Rows from before this step have no checksum.
  `CREATE TABLE hazards (id INTEGER PRIMARY KEY, body TEXT NOT NULL, checksum TEXT);
   ALTER TABLE alerts ADD COLUMN checksum TEXT;
   ALTER TABLE settings ADD COLUMN checksum TEXT;
   ALTER TABLE entries ADD COLUMN hazard_id INTEGER;
   CREATE INDEX entries_by_event ON entries (event);
   CREATE INDEX entries_by_hazard ON entries (hazard_id) WHERE hazard_id IS NOT NULL;`,
  (database) => {
    database.exec('ALTER TABLE entries ADD COLUMN cause TEXT');
    upgradeRows(database);
  },
];

const MAX_VERSION = 255;

/** Throws a TocsinError for a journal from a later release, which must not be touched. */
export function versionOf(database: Database, latest = MIGRATIONS.length): number {
  const version = database.number('PRAGMA user_version');
  if (version < 0 || version > MAX_VERSION) throw damage('its version is one that no release writes');
  if (version <= latest) return version;
  throw new TocsinError(
    `The journal has version ${version}, and this release reads up to ${latest}. Upgrade Tocsin, or set another state_dir.`,
  );
}

/** Each step is one transaction, so a power cut leaves a whole version. */
export function migrate(database: Database, steps = MIGRATIONS): void {
  for (let version = versionOf(database, steps.length); version < steps.length; version++) {
    const step = steps[version] as Step;
    database.transaction(() => {
      // A reader in another process may have taken this step while this one waited for the lock.
      if (database.number('PRAGMA user_version') > version) return;
      if (typeof step === 'string') database.exec(step);
      else step(database);
      database.exec(`PRAGMA user_version = ${version + 1}`);
    });
  }
}
