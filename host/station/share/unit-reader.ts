// A feed of the kind `tocsin`: takes another unit's messages, and hands each on as if a feed or a monitor had brought it.

import { readCap } from '../../cap/read.js';
import type { Config } from '../../config/schema.js';
import type { AskUnit } from '../../devices/feeds/feed.js';
import { TocsinError } from '../../errors.js';
import { parseHeader, type SameHeader } from '../../same/header.js';
import type { ReaderOptions, UnitFeed } from '../hear/feeds.js';
import type { Heard } from '../hear/monitor.js';
import type { Services } from '../services.js';
import { RecordingCopy } from './pieces.js';
import { type Answer, answer, distrust, MAX_IDS, type Question, type SharedHeader } from './protocol.js';
import type { Sharing } from './sharing.js';

export interface ReaderContext extends Services {
  sharing: Pick<Sharing, 'isReading' | 'hopsOf' | 'has' | 'platform' | 'unit'>;
  config(): Config;
  hear(heard: Heard, third: SameHeader | undefined, passed: SharedHeader): void;
}

interface Download {
  id: string;
  ask: AskUnit;
  header: SameHeader;
  /** Steady time. It is Infinity while an answer is awaited. */
  askMs: number;
  fault?: string;
}

/** So that a part of a long list arrives within a request's time on a slow link. */
const BATCH_CHARACTERS = 100_000;
/** A message with audio in it is fetched beside the rest, which must not wait for it. */
const LARGE_TIMEOUT_MS = 300_000;
const AUDIO_GAP_MS = 400;

export class UnitReader implements UnitFeed {
  #revision: string | undefined;
  #list: NonNullable<Answer['list']> = [];
  /** Those of the list that have been handed on, though they may have been rejected. */
  #taken = new Set<string>();
  #large: { fault?: unknown } | undefined;
  readonly #downloads = new Map<RecordingCopy, Download>();
  #isStopped = false;

  constructor(
    private readonly context: ReaderContext,
    private readonly options: ReaderOptions,
  ) {}

  isReady(): boolean {
    return !this.context.config().verify?.key || this.context.sharing.platform.state !== 'checking';
  }

  async read(ask: AskUnit, origin: string): Promise<void> {
    this.context.sharing.isReading = true;
    for (;;) {
      const { revision, list = this.#list, behindMs, hops = 0 } = await this.#ask(ask, { revision: this.#revision });
      [this.#revision, this.#list] = [revision, list];
      this.#taken = new Set(list.flatMap(({ id }) => (this.#taken.has(id) || this.context.sharing.has(id) ? id : [])));
      const wanted = list.filter(({ id }) => !this.#taken.has(id));
      if (!wanted.length && typeof behindMs === 'number') this.options.onCurrent(behindMs);
      const small = wanted.filter(({ size }) => size <= BATCH_CHARACTERS);
      let characters = 0;
      const ids = small.slice(0, MAX_IDS).flatMap(({ id, size }) => {
        characters += size;
        return characters <= BATCH_CHARACTERS ? id : [];
      });
      if (ids.length) await this.#fetch(ask, origin, ids);
      if (ids.length < small.length) continue;
      this.#fetchLarge(ask, origin, wanted.find(({ size }) => size > BATCH_CHARACTERS)?.id);
      if (hops === null)
        throw new TocsinError('that unit hears nothing, since none of its monitors or feeds is working');
      this.context.sharing.hopsOf.set(this.options.name, hops);
      return;
    }
  }

  /** Asks for more of each recording that is still arriving. */
  tick(): void {
    const nowMs = this.context.clock.steadyMs();
    for (const [copy, download] of this.#downloads) {
      if (copy.isLate(nowMs)) this.#giveUp(copy, download, download.fault ?? 'it came too slowly');
      if (copy.recording.ending) this.#downloads.delete(copy);
      else if (nowMs >= download.askMs) void this.#download(copy, download);
    }
  }

  stop(): void {
    this.#isStopped = true;
    for (const [copy, download] of this.#downloads) this.#giveUp(copy, download, 'the feed was stopped');
  }

  async #ask(ask: AskUnit, question: Question, timeoutMs?: number): Promise<Answer> {
    const { state, key } = this.context.sharing.platform;
    const { data } = answer.safeParse(await ask({ ...question, state, key: key ?? undefined }, timeoutMs));
    if (this.#isStopped) throw new TocsinError('the feed was stopped');
    if (!data)
      throw new TocsinError("the answer is not one that this release can read. Give a Tocsin console's address");
    const fault = distrust(data.platform, this.context.config().verify?.key);
    if (fault) throw new TocsinError(`that unit is refused, since ${fault}. Run tocsin verify there`);
    return data;
  }

  async #fetch(ask: AskUnit, origin: string, ids: string[], timeoutMs?: number): Promise<void> {
    const { name, trustAnchors, onEntry } = this.options;
    const { messages = [] } = await this.#ask(ask, { ids }, timeoutMs);
    for (const id of ids) this.#taken.add(id);
    for (const message of messages) {
      if (!message) this.context.log({ event: 'rejected', source: name, reason: 'its message cannot be read' });
      else if (this.context.sharing.has(message.id)) continue;
      else if (message.type === 'header') this.#hear(ask, message);
      else for (const entry of readCap(message.document, { trustAnchors })) onEntry(entry, origin);
    }
  }

  /** One at a time. A failure counts against the next poll. */
  #fetchLarge(ask: AskUnit, origin: string, id: string | undefined): void {
    const { fault } = this.#large ?? {};
    if (fault) this.#large = undefined;
    if (id && !this.#large) {
      const settle = (error?: unknown) => {
        this.#large = error ? { fault: error } : undefined;
      };
      this.#large = {};
      this.#fetch(ask, origin, [id], LARGE_TIMEOUT_MS).then(settle, settle);
    }
    if (fault) throw fault;
  }

  #hear(ask: AskUnit, message: SharedHeader): void {
    const { id, validation, heardBy, snrDb, confidence, sampleRateHz } = message;
    const [header, third] = [parseHeader(message.header), parseHeader(message.third ?? '')];
    if (!header) return;
    const copy =
      sampleRateHz && new RecordingCopy((third ?? header).event, sampleRateHz, this.context.clock.steadyMs());
    const recording = copy ? Object.assign(copy.recording, { snrDb: snrDb ?? Infinity }) : undefined;
    if (copy) this.#downloads.set(copy, { id, ask, header, askMs: 0 });
    const { unit, station, monitor } = heardBy;
    const detail = { snrDb, confidence, origin: `${station} ${monitor}` };
    // The label is the first monitor's, so a header that comes by two ways has still been heard only once.
    const label = unit === this.context.sharing.unit ? monitor : `${unit} ${monitor}`;
    this.options.onHeader();
    this.context.hear({ header, source: this.options.name, label, validation, recording, detail }, third, message);
  }

  async #download(copy: RecordingCopy, download: Download): Promise<void> {
    const { clock } = this.context;
    download.askMs = Infinity;
    try {
      for (let hasMore = true; hasMore; ) {
        const { piece } = await this.#ask(download.ask, { audio: download.id, from: copy.recording.length });
        download.fault = undefined;
        if (!piece) return this.#giveUp(copy, download, 'that unit no longer has it');
        hasMore = copy.take(piece, clock.steadyMs());
      }
    } catch (error) {
      download.fault = (error as Error).message;
    }
    download.askMs = clock.steadyMs() + AUDIO_GAP_MS;
  }

  #giveUp(copy: RecordingCopy, { header }: Download, why: string): void {
    if (copy.recording.ending) return;
    const subject = { source: this.options.name, header: header.text, code: header.event };
    this.context.log({ event: 'notice', ...subject, reason: `its audio did not all arrive: ${why}` });
    copy.giveUp();
  }
}
