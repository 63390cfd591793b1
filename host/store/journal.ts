// The station's side of the journal. Writes gather in memory and reach the disk together at `flush`. If the disk
// refuses them they stay in memory, where they can still be read, and no caller ever sees the failure.

import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { TocsinError } from '../errors.js';
import { AUDIO_BYTES, framesIn, inPieces, joined, readAudio, writeAudio } from './audio.js';
import { codeOf, Database, journalPath, migrate, versionOf } from './database.js';
import type { AudioPieces, Entry, EntryDraft, EntryFilter, StoredAudio } from './entry.js';
import { lockState } from './lock.js';
import { type JournalReader, readEntries } from './reader.js';

export interface Retention {
  beforeMs: number;
  maxAudioBytes: number;
  /** Audio that is still to air. */
  keepAudioIds: readonly number[];
}

const MAX_WAITING_ENTRIES = 10_000;
const MAX_DEFERRED_RECORDINGS = 8;
const MAX_WAITING_AUDIO_BYTES = 48 << 20;

export class Journal implements JournalReader {
  /** Why writes are not reaching the disk, while they are not. */
  fault: string | undefined;
  /** Where a file that was not a sound journal has been moved. */
  setAside: string | undefined;
  /** While set, audio waits: writing megabytes to an SD card would break up a message that is passing live. */
  isHurried = false;
  readonly #stateDir: string;
  #database: Database | undefined;
  #unlock: (() => void) | undefined;
  /** Identifiers are made here and not by SQLite, so that they exist with no disk. */
  readonly #lastIds = { entries: 0, alerts: 0, audio: 0 };
  #entries: Entry[] = [];
  /** Null deletes. */
  readonly #alerts = new Map<number, string | null>();
  readonly #settings = new Map<string, string>();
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
      // Beyond any that the file can hold.
      this.#lastIds.entries = this.#lastIds.alerts = this.#lastIds.audio = Date.now();
    }
  }

  append(draft: EntryDraft, timeMs: number): Entry {
    const { event, header = null, reason, ...rest } = draft;
    const entry = { id: ++this.#lastIds.entries, time: new Date(timeMs).toISOString(), event, header, reason, ...rest };
    if (this.#entries.push(entry) > MAX_WAITING_ENTRIES && this.fault) this.#entries.shift();
    return entry;
  }

  entry(id: number): Entry | undefined {
    const waiting = this.#entries.find((entry) => entry.id === id);
    return waiting ?? this.#read((database) => [...readEntries(database, { afterId: id - 1, beforeId: id + 1 })][0]);
  }

  /** What has reached the disk. */
  entries(filter: EntryFilter = {}): Iterable<Entry> {
    if (!this.fault) this.flush();
    return this.#database ? readEntries(this.#database, filter) : [];
  }

  /** When the last entry on the disk was made, or 0. */
  lastTimeMs(): number {
    return this.#read((database) => database.number('SELECT time_ms FROM entries ORDER BY id DESC LIMIT 1')) ?? 0;
  }

  newAlertId(): number {
    this.setSetting('lastAlertId', ++this.#lastIds.alerts);
    return this.#lastIds.alerts;
  }

  /** With no body, the alert is forgotten. */
  putAlert(id: number, body?: object): void {
    this.#alerts.set(id, body ? JSON.stringify(body) : null);
  }

  /** As an earlier run left them. */
  savedAlerts<Body>(): Body[] {
    const rows = this.#read((database) => database.all<{ body: string }>('SELECT body FROM alerts ORDER BY id'));
    return (rows ?? []).map(({ body }) => JSON.parse(body));
  }

  putAudio(audio: StoredAudio | AudioPieces, timeMs: number): number {
    const id = ++this.#lastIds.audio;
    this.setSetting('lastAudioId', id);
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

  /** A small JSON value that outlives the run. */
  setSetting(name: string, value: unknown): void {
    this.#settings.set(name, JSON.stringify(value));
  }

  setting<Body>(name: string): Body | undefined {
    const sql = 'SELECT body FROM settings WHERE name = ?';
    const body =
      this.#settings.get(name) ?? this.#read((database) => database.all<{ body: string }>(sql, name)[0]?.body);
    return body === undefined ? undefined : JSON.parse(body);
  }

  /** Audio goes by itself and first: on a nearly full disk it may fail where the rest still fits. */
  flush(): void {
    const hasAudio = this.#audio.size > (this.isHurried && !this.fault ? MAX_DEFERRED_RECORDINGS : 0);
    if (!(this.#entries.length || this.#alerts.size || this.#settings.size || hasAudio || this.fault)) return;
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
    this.#unlock?.();
    this.#database = this.#unlock = undefined;
  }

  #open(): Database {
    mkdirSync(this.#stateDir, { recursive: true });
    this.#unlock ??= lockState(this.#stateDir);
    const path = journalPath(this.#stateDir);
    try {
      return this.#connect(path);
    } catch (error) {
      if (!/^SQLITE_(CORRUPT|NOTADB)/.test(codeOf(error))) throw error;
      this.setAside = `${path}.damaged-${Date.now()}`;
      for (const suffix of ['-wal', '-shm', '']) {
        if (existsSync(path + suffix)) renameSync(path + suffix, this.setAside + suffix);
      }
      return this.#connect(path);
    }
  }

  #connect(path: string): Database {
    // A wait here holds up the audio, so it is short: what fails is tried again.
    const database = new Database(path, 200);
    try {
      versionOf(database);
      database.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 8388608');
      migrate(database);
      const saved = (name: string) => database.number('SELECT body FROM settings WHERE name = ?', name);
      const highest = (table: string) => database.number(`SELECT max(id) FROM ${table}`);
      const ids = this.#lastIds;
      ids.entries = Math.max(ids.entries, highest('entries'));
      ids.alerts = Math.max(ids.alerts, highest('alerts'), saved('lastAlertId'));
      ids.audio = Math.max(ids.audio, highest('audio'), saved('lastAudioId'));
    } catch (error) {
      database.close();
      throw error;
    }
    this.#database = database;
    return database;
  }

  #writeAudio(database: Database): void {
    for (const [id, audio] of this.#audio) {
      writeAudio(database, id, audio.timeMs, audio);
      this.#audio.delete(id);
    }
  }

  #writeRecords(database: Database): void {
    database.transaction(() => {
      for (const { id, time, event, code, source, alertId, header, reason, audioId, detail } of this.#entries) {
        const row = [
          id,
          Date.parse(time),
          event,
          code,
          source,
          alertId,
          header,
          reason,
          audioId,
          JSON.stringify(detail),
        ];
        database.run('INSERT INTO entries VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)', ...row.map((value) => value ?? null));
      }
      for (const [id, body] of this.#alerts) {
        if (body === null) database.run('DELETE FROM alerts WHERE id = ?', id);
        else database.run('INSERT OR REPLACE INTO alerts VALUES (?, ?)', id, body);
      }
      for (const [name, body] of this.#settings)
        database.run('INSERT OR REPLACE INTO settings VALUES (?, ?)', name, body);
    });
    this.#entries = [];
    this.#alerts.clear();
    this.#settings.clear();
  }

  #write(work: (database: Database) => void): void {
    try {
      work(this.#database ?? this.#open());
    } catch (error) {
      this.#fail(error);
    }
  }

  #read<Result>(work: (database: Database) => Result): Result | undefined {
    try {
      return this.#database && work(this.#database);
    } catch (error) {
      this.#fail(error);
      return undefined;
    }
  }

  #fail(error: unknown): void {
    const isFull = /FULL|ENOSPC/.test(codeOf(error));
    const cause = isFull ? 'the disk is full' : (error as Error).message;
    this.fault = `the journal cannot be written: ${cause}. Free some space in ${this.#stateDir}, or check the disk`;
  }
}
