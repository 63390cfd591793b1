// All that the console's server may ask of the station. These run on the station's thread, so each is short.

import type { ConsoleConfig } from '../config/console.js';
import type { Config } from '../config/schema.js';
import { TocsinError } from '../errors.js';
import type { Origination } from '../station/originate.js';
import type { Question, Answer as UnitAnswer } from '../station/share/protocol.js';
import type { Station } from '../station/station.js';
import type { StationStatus } from '../station/status.js';
import type { SpeakerAction } from '../station/tell/speaker/actions.js';
import type { WeaView } from '../station/wea/wea.js';
import type { AudioPieces, Entry, EntryDraft } from '../store/entry.js';
import type { WeaInput } from '../wea/events.js';
import { MonitorTaps } from './monitor-taps.js';

export type Demonstration = 'eas' | 'wea';

export interface ConsoleOptions {
  /** Takes the address and the one-time link, which must not reach the journal: that can be read with no login. */
  tell(message: string): void;
  /** The server listens, and this path leads into it: the one-time link's, if there is one. */
  onListening?(path: string): void;
  /** Puts a practice alert into the station's inputs. Only the demonstration has it. */
  demonstrate?(kind: Demonstration): Promise<void>;
}

export interface Setup {
  config: Config;
  configFile: string;
  settings: ConsoleConfig;
  host: string;
  port: number;
  tls?: { cert: string; key: string };
}

export interface Snapshot {
  status: StationStatus;
  isAlive: boolean;
  canDemonstrate: boolean;
  lastEntryId: number;
  /** The last alert to have aired whole. */
  lastSentId: number | null;
  /** Rises whenever the WEA view may have changed. */
  weaRevision: number;
  /** Since the start, by kind. */
  entryCounts: Record<string, number>;
  cpuSeconds: number;
  residentBytes: number;
}

export type Methods = Omit<Controls, 'answer'>;
export type Call = { id: number; name: keyof Methods; args: unknown[] };
export type Answer = { id: number; result?: unknown; error?: { message: string; isRefusal: boolean } };
export type ToServer = Answer | { setup: Setup } | { config: Config };

export class Controls {
  readonly #station: Station;
  readonly #options: ConsoleOptions;
  readonly #entryCounts: Record<string, number> = {};
  readonly #taps = new MonitorTaps();
  #lastSentId: number | null = null;
  #lastEntryId = 0;
  #weaRevision = 0;

  constructor(station: Station, options: ConsoleOptions) {
    this.#station = station;
    this.#options = options;
    station.on('wea', () => this.#weaRevision++);
    station.on('audio', ({ name, samples, sampleRateHz }) => this.#taps.take(name, samples, sampleRateHz));
    station.on('entry', ({ id, event, alertId = null }) => {
      if (event === 'sent') this.#lastSentId = alertId;
      this.#lastEntryId = id;
      this.#entryCounts[event] = (this.#entryCounts[event] ?? 0) + 1;
      if (event === 'operator' || event === 'reload') this.#weaRevision++;
    });
  }

  async answer({ id, name, args }: Call): Promise<Answer> {
    try {
      return { id, result: await Reflect.apply(this[name], this, args) };
    } catch (error) {
      return { id, error: { message: (error as Error).message, isRefusal: error instanceof TocsinError } };
    }
  }

  listening(message: string, path: string): void {
    this.#station.services.alarms.set('console', undefined);
    this.#options.tell(message);
    this.#options.onListening?.(path);
  }

  failed(reason: string): void {
    this.#station.services.alarms.set('console', reason);
  }

  snapshot(): Snapshot {
    const { user, system } = process.cpuUsage();
    const status = this.#station.status();
    return {
      status,
      lastSentId: this.#lastSentId,
      isAlive: this.#station.isAlive(),
      canDemonstrate: Boolean(this.#options.demonstrate),
      lastEntryId: this.#lastEntryId,
      weaRevision: this.#weaRevision,
      entryCounts: this.#entryCounts,
      cpuSeconds: (user + system) / 1e6,
      residentBytes: process.memoryUsage.rss(),
    };
  }

  weaView(): WeaView | null {
    return this.#station.weaView();
  }

  /** For a change that the station does not journal by itself. */
  note(reason: string): void {
    this.#station.log({ event: 'operator', source: 'console', reason });
  }

  /** Resolves once the entry is on the disk, where the server reads it. */
  record(draft: EntryDraft): Promise<Entry> {
    if (this.#station.services.alarms.list().some(({ name }) => name === 'journal'))
      throw new TocsinError('The journal cannot be written, so nothing was recorded. See the alarm.');
    const { id } = this.#station.log(draft);
    return new Promise((resolve) => {
      const stop = this.#station.on('entry', (entry) => {
        if (entry.id !== id) return;
        stop();
        resolve(entry);
      });
    });
  }

  monitorAudio(name: string): AudioPieces {
    return this.#taps.collect(name);
  }

  messages(question: Question): UnitAnswer {
    return this.#station.answerUnit(question);
  }

  acknowledgeAlarms(by: string): void {
    this.#station.controls.acknowledgeAlarms(by);
  }

  steer(action: 'forward' | 'hold' | 'abort', alertId: number, by: string): void {
    this.#station.controls[action](alertId, by);
  }

  acknowledge(by: string): void {
    this.#station.controls.acknowledge(by);
    this.#weaRevision++;
  }

  speaker(action: SpeakerAction, by: string): void {
    this.#station.controls.speaker(action, by);
  }

  originate(request: Origination, by: string): Promise<{ alertId: number; header: string }> {
    return this.#station.controls.originate(request, by);
  }

  /** With no config, the station reads its file. */
  reload(by: string, config?: Config): Promise<void> {
    return this.#station.reload(by, config);
  }

  weaInput(input: WeaInput, reason: string): void {
    this.#station.weaInput(input);
    this.#weaRevision++;
    this.note(reason);
  }

  async demonstrate(kind: Demonstration, by: string): Promise<void> {
    if (!this.#options.demonstrate)
      throw new TocsinError('This station is not the demonstration. To try it out, originate a DMO alert.');
    await this.#options.demonstrate(kind);
    this.note(`a demonstration ${kind.toUpperCase()} alert was injected by ${by}`);
  }
}
