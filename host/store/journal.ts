// The station's side of the journal. Writes gather in memory and reach the disk together at `flush`. If the disk
// refuses them they stay in memory, where they can still be read, and no caller ever sees the failure.

import { mkdirSync } from 'node:fs';
import { TocsinError } from '../errors.js';
import { AUDIO_BYTES, framesIn, inPieces, joined, readAudio, writeAudio } from './audio.js';
import { codeOf, Database, damage, journalPath } from './database.js';
import type { AudioPieces, Entry, EntryDraft, EntryFilter, StoredAudio } from './entry.js';
import { lockState } from './lock.js';
import { migrate, versionOf } from './migrations.js';
import { type JournalReader, readEntries } from './reader.js';
import { recall } from './recall.js';
import { Records } from './records.js';
import { isDamage, salvage, setAside } from './salvage.js';
import { upgradeRows } from './upgrade.js';

export interface Retention {
  beforeMs: number;
  maxAudioBytes: number;
  /** Audio that is still to air. */
  keepAudioIds: readonly number[];
}

const MAX_WAITING_ENTRIES = 10_000;
const MAX_DEFERRED_RECORDINGS = 8;
const MAX_WAITING_AUDIO_BYTES = 48 << 20;
/** A fault that a new file does not cure must not fill the disk with old ones. */
const MAX_RENEWALS = 3;
/** The last entries may be lost with a damaged file, and their numbers must not be used again. */
const IDS_SKIPPED = 1_000_000;
/** The setting that holds the last number given to each. */
const COUNTS = { alerts: 'lastAlertId', hazards: 'lastHazardId', audio: 'lastAudioId' };
const COUNTED = Object.keys(COUNTS) as (keyof typeof COUNTS)[];

export class Journal implements JournalReader {
  /** Why writes are not reaching the disk, while they are not. */
  fault: string | undefined;
  /** Damage that has been found and dealt with, in words. Whoever reports it takes it from here. */
  readonly damage: string[] = [];
  readonly alerts = new Records<number>('alerts', 'id');
  readonly hazards = new Records<number>('hazards', 'id');
  /** While set, audio waits: writing megabytes to an SD card would break up a message that is passing live. */
  isHurried = false;
  readonly #stateDir: string;
  #database: Database | undefined;
  /** What the file held at the start, while it cannot be opened. */
  #recalled: Database | undefined;
  #unlock: (() => void) | undefined;
  /** Identifiers are made here and not by SQLite, so that they exist with no disk. */
  readonly #lastIds = { entries: 0, alerts: 0, hazards: 0, audio: 0 };
  #entries: Entry[] = [];
  #renewals = 0;
  readonly #settings = new Records<string>('settings', 'name');
  readonly #records = [this.alerts, this.hazards, this.#settings];
  readonly #audio = new Map<number, AudioPieces & { timeMs: number }>();

  /** Throws a TocsinError if another station has the folder, or a later release wrote it, or it is out of bounds. */
  constructor(stateDir: string) {
    this.#stateDir = stateDir;
    try {
      this.#open();
    } catch (error) {
      const isMistake = ['EACCES', 'EPERM', 'ENOTDIR', 'EEXIST'].includes(codeOf(error));
      if (isMistake || error instanceof TocsinError) {
        this.#unlock?.();
        if (!isMistake) throw error;
        throw new TocsinError(
          `Cannot use ${stateDir} (${codeOf(error)}). Set state_dir to a folder that you may write to.`,
        );
      }
      this.#fail(error);
      this.#recall();
    }
  }

  append(draft: EntryDraft, timeMs: number): Entry {
    const { event, header = null, reason, ...rest } = draft;
    const time = new Date(timeMs).toISOString();
    const entry = { id: ++this.#lastIds.entries, time, event, header, reason, ...rest } as Entry;
    if (this.#entries.push(entry) > MAX_WAITING_ENTRIES && this.fault) this.#entries.shift();
    return entry;
  }

  entry(id: number): Entry | undefined {
    const waiting = this.#entries.find((entry) => entry.id === id);
    return waiting ?? this.#read((database) => [...readEntries(database, { afterId: id - 1, beforeId: id + 1 })][0]);
  }

  /** What has reached the disk. */
  *entries(filter: EntryFilter = {}): Iterable<Entry> {
    if (!this.fault) this.flush();
    const database = this.#database ?? this.#recalled;
    try {
      if (database) yield* readEntries(database, filter);
    } catch (error) {
      if (database === this.#database) this.#recover(error);
    }
  }

  /** When the last entry on the disk was made, or 0. */
  lastTimeMs(): number {
    const sql = 'SELECT CAST(time_ms AS INTEGER) FROM entries ORDER BY id DESC LIMIT 1';
    return this.#read((database) => database.number(sql)) ?? 0;
  }

  newAlertId(): number {
    this.setSetting(COUNTS.alerts, ++this.#lastIds.alerts);
    return this.#lastIds.alerts;
  }

  newHazardId(): number {
    this.setSetting(COUNTS.hazards, ++this.#lastIds.hazards);
    return this.#lastIds.hazards;
  }

  putAudio(audio: StoredAudio | AudioPieces, timeMs: number): number {
    const id = ++this.#lastIds.audio;
    this.setSetting(COUNTS.audio, id);
    this.#audio.set(id, { ...('pieces' in audio ? audio : inPieces(audio)), timeMs });
    let bytes = 0;
    for (const [older, waiting] of [...this.#audio].reverse()) {
      bytes += 2 * framesIn(waiting);
      if (this.fault && older !== id && bytes > MAX_WAITING_AUDIO_BYTES) this.#audio.delete(older);
    }
    return id;
  }

  audio(id: number): StoredAudio | undefined {
    return joined(this.audioPieces(id));
  }

  audioPieces(id: number): AudioPieces | undefined {
    return this.#audio.get(id) ?? this.#read((database) => readAudio(database, id));
  }

  hasAudio(id: number): boolean {
    const sql = 'SELECT count(*) FROM audio WHERE id = ?';
    return this.#audio.has(id) || Boolean(this.#read((database) => database.number(sql, id)));
  }

  /** A small JSON value that outlives the run. It is written as it stands at the next flush. */
  setSetting(name: string, value: unknown): void {
    this.#settings.put(name, value);
  }

  setting<Body>(name: string): Body | undefined {
    return structuredClone(this.#settings.get(name)) as Body | undefined;
  }

  /** Audio goes by itself and first: on a nearly full disk it may fail where the rest still fits. */
  flush(): void {
    const hasAudio = this.#audio.size > (this.isHurried && !this.fault ? MAX_DEFERRED_RECORDINGS : 0);
    if (!(this.#entries.length || this.#records.some(({ hasChanges }) => hasChanges) || hasAudio || this.fault)) return;
    this.fault = undefined;
    if (hasAudio) this.#write((database) => this.#writeAudio(database));
    this.#write((database) => this.#writeRecords(database));
  }

  prune({ beforeMs, maxAudioBytes, keepAudioIds }: Retention): void {
    this.#write((database) => {
      const sql = `SELECT id, time_ms, ${AUDIO_BYTES} AS bytes FROM audio ORDER BY id DESC`;
      let total = 0;
      for (const { id, time_ms, bytes } of database.all<{ id: number; time_ms: number; bytes: number }>(sql)) {
        total += bytes;
        const isWanted = keepAudioIds.includes(id) || (total <= maxAudioBytes && time_ms >= beforeMs);
        if (!isWanted) database.run('DELETE FROM audio WHERE id = ?', id);
      }
      // The last entry stays, so that identifiers never start again.
      database.run('DELETE FROM entries WHERE time_ms < ? AND id < (SELECT max(id) FROM entries)', beforeMs);
    });
  }

  close(): void {
    this.isHurried = false;
    this.flush();
    this.#write((database) => database.exec('PRAGMA wal_checkpoint(TRUNCATE)'));
    this.#database?.close();
    this.#recalled?.close();
    this.#unlock?.();
    this.#database = this.#recalled = this.#unlock = undefined;
  }

  /** A station that starts on a full or read-only disk must still know what it has aired and told. */
  #recall(): void {
    try {
      this.#recalled = recall(journalPath(this.#stateDir));
    } catch (error) {
      this.#unlock?.();
      throw error;
    }
    if (this.#recalled?.number('SELECT count(*) FROM entries')) {
      for (const records of this.#records) records.read(this.#recalled);
      this.#continueIds(this.#recalled);
    } else {
      // Beyond any that the file can hold.
      this.#lastIds.entries = this.#lastIds.alerts = this.#lastIds.hazards = this.#lastIds.audio = Date.now();
    }
  }

  #open(): Database {
    mkdirSync(this.#stateDir, { recursive: true });
    this.#unlock ??= lockState(this.#stateDir, (words) => this.damage.push(words));
    try {
      return this.#connect();
    } catch (error) {
      return this.#renew(error);
    }
  }

  /** Begins a new file if the error is a sign of damage, and otherwise throws it. */
  #renew(error: unknown): Database {
    const path = journalPath(this.#stateDir);
    if (!isDamage(error, path) || this.#renewals++ >= MAX_RENEWALS) throw error;
    this.#database?.close();
    this.#database = undefined;
    const damagedPath = setAside(path);
    const cause = `the journal was damaged (${(error as Error).message}), and is now ${damagedPath}`;
    this.damage.push(`${cause}. A new one has what could be read of it. Check the disk`);
    for (const records of this.#records) records.markAllChanged();
    return this.#connect(damagedPath);
  }

  #connect(damagedPath?: string): Database {
    // A wait here holds up the audio, so it is short: what fails is tried again.
    const database = new Database(journalPath(this.#stateDir), 200);
    try {
      versionOf(database);
      database.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 8388608');
      migrate(database);
      const skipped = damagedPath && salvage(database, damagedPath) ? IDS_SKIPPED : 0;
      // The damaged file may have been of an earlier version.
      if (skipped) database.transaction(() => upgradeRows(database));
      const lost = this.#records.reduce((count, records) => count + records.load(database), 0);
      if (lost) {
        const what = 'an alert that waited, the memory of one that aired, or a saved value';
        this.damage.push(`the journal was damaged, and ${lost} of its records are lost: ${what}. Check the disk`);
      }
      this.#continueIds(database, skipped);
      if (skipped || lost) this.#leaveOldIds();
    } catch (error) {
      database.close();
      throw error;
    }
    this.#recalled?.close();
    this.#recalled = undefined;
    this.#database = database;
    return database;
  }

  #continueIds(database: Database, skipped = 0): void {
    const highest = (table: string) => database.number(`SELECT max(id) FROM ${table}`);
    const ids = this.#lastIds;
    if (!Number.isSafeInteger(2 * highest('entries'))) throw damage('an entry has an impossible number');
    ids.entries = Math.max(ids.entries, highest('entries') + (ids.entries ? 0 : skipped));
    for (const kind of COUNTED)
      ids[kind] = Math.max(ids[kind], highest(kind), Number(this.#settings.get(COUNTS[kind])) || 0);
  }

  /**
   * A count that was lost would start again, and a new alert would then join an old one's row in the Log. There are never
   * more alerts, hazards or recordings than entries.
   */
  #leaveOldIds(): void {
    const ids = this.#lastIds;
    for (const kind of COUNTED) {
      ids[kind] = Math.max(ids[kind], ids.entries);
      this.setSetting(COUNTS[kind], ids[kind]);
    }
  }

  #writeAudio(database: Database): void {
    for (const [id, audio] of this.#audio) {
      writeAudio(database, id, audio.timeMs, audio);
      this.#audio.delete(id);
    }
  }

  #writeRecords(database: Database): void {
    database.transaction(() => {
      for (const entry of this.#entries) {
        const { id, time, event, code, source, alertId, header, reason, audioId, detail, hazardId, cause } = entry;
        const row = [id, Date.parse(time), event, code, source, alertId, header, reason, audioId];
        const values = [...row, JSON.stringify(detail), hazardId, cause].map((value) => value ?? null);
        database.run('INSERT OR REPLACE INTO entries VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)', ...values);
      }
      for (const records of this.#records) records.write(database);
    });
    this.#entries = [];
    for (const records of this.#records) records.written();
  }

  #write(work: (database: Database) => void): void {
    try {
      work(this.#database ?? this.#open());
    } catch (error) {
      if (this.#recover(error)) this.#write(work);
    }
  }

  #read<Result>(work: (database: Database) => Result): Result | undefined {
    try {
      const database = this.#database ?? this.#recalled;
      return database && work(database);
    } catch (error) {
      return this.#database && this.#recover(error) ? this.#read(work) : undefined;
    }
  }

  /** Returns whether there is a new file to try. */
  #recover(error: unknown): boolean {
    try {
      return Boolean(this.#renew(error));
    } catch (cause) {
      this.#fail(cause);
      return false;
    }
  }

  #fail(error: unknown): void {
    const cause = /FULL|ENOSPC/.test(codeOf(error))
      ? `the disk is full. Free some space in ${this.#stateDir}`
      : `${(error as Error).message}. Check ${this.#stateDir} and its disk`;
    this.fault = `the journal cannot be written: ${cause}`;
  }
}
