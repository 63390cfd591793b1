// Keeps what this unit hears for the units that read from it, and answers them (the DHS recommendations' regional center).

import { createHash, randomBytes } from 'node:crypto';
import { capKey } from '../../cap/duplicates.js';
import type { CapEntry, CapMessage } from '../../cap/read.js';
import type { Config } from '../../config/schema.js';
import { TocsinError } from '../../errors.js';
import { parseHeader, type SameHeader } from '../../same/header.js';
import type { Entry, StoredAudio } from '../../store/entry.js';
import type { Journal } from '../../store/journal.js';
import { tellsOfHazard, urgencyOf } from '../decide/feed-policy.js';
import { fromCap, timesOf } from '../decide/messages.js';
import { defaultPriority } from '../decide/priority.js';
import type { FeedStatus } from '../hear/feeds.js';
import type { Heard } from '../hear/monitor.js';
import type { IntegrityStatus } from '../integrity.js';
import type { Recording } from '../message/recording.js';
import type { Services } from '../services.js';
import type { Moment } from '../time/clock.js';
import { DAY_MS, MINUTE_MS } from '../time/week.js';
import { type Kept, KeptMessages, sizeOf } from './kept-messages.js';
import { livePiece, stateOf, storedPiece } from './pieces.js';
import {
  type Answer,
  distrust,
  MAX_HOPS,
  type Piece,
  type Platform,
  type Question,
  type SharedHeader,
  VERSION,
} from './protocol.js';

export interface SharingContext extends Services {
  journal: Journal;
  isReplay: boolean;
  config(): Config;
  moment(): Moment;
  integrity(): IntegrityStatus | null;
  feeds(): FeedStatus[];
}

/** Whatever has just come is listed for so long, though it may seem out of date: the reader judges that. */
const FRESH_MS = 10 * MINUTE_MS;
/** An unlisted message is still known for so long, since another unit may have had it later and offer it back. */
const REMEMBER_MS = 60 * MINUTE_MS;
const MAX_KEEP_MS = 7 * DAY_MS;

const randomId = (): string => randomBytes(12).toString('base64url');
const digest = (text: string): string => createHash('sha256').update(text).digest('base64url').slice(0, 16);

/** An alert that was cut out of a list gets back the namespaces that it stood among. */
function documentOf({ source, namespaces = {} }: CapMessage): string {
  const declarations: string[] = [];
  for (const prefix in namespaces) {
    const uri = namespaces[prefix]?.replace(/[&<"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
    declarations.push(` xmlns${prefix && ':'}${prefix}="${uri}"`);
  }
  return declarations.length ? `<alerts${declarations.join('')}>${source}</alerts>` : source;
}

export class Sharing {
  /** A feed has begun to read from another unit, and must know which messages it has had. */
  isReading = false;
  /** What each unit that this one reads from last said of its `hops`, by the feed's name. */
  readonly hopsOf = new Map<string, number>();
  readonly #kept: KeptMessages;
  /** When each came in this run, in steady time. */
  readonly #arrivals = new WeakMap<Kept, number>();
  readonly #growing = new Map<Kept, Recording>();
  /** Readers ask for one recording many times over. */
  #lastRead: { id: number; audio?: StoredAudio } | undefined;
  #sweptMs = -Infinity;

  constructor(private readonly context: SharingContext) {
    this.#kept = new KeptMessages(context.journal);
  }

  get platform(): Platform {
    const { state = 'checking', key = null } = this.context.integrity() ?? {};
    return { state, key };
  }

  /** A second unit that was set up from this one's backup differs once it has a station ID of its own. */
  get unit(): string {
    const { journal, config } = this.context;
    if (!journal.setting('unitSeed')) journal.setSetting('unitSeed', randomId());
    return digest(`${journal.setting('unitSeed')} ${config().station.id}`);
  }

  has(id: string): boolean {
    return this.#kept.get(id) !== undefined;
  }

  /** `passed` is the message as it came, if another unit heard it. */
  keepHeader(heard: Heard, third?: SameHeader, passed?: SharedHeader): void {
    const { header, source, label, validation, recording, detail = {}, isEcho } = heard;
    if (isEcho || !this.#isWanted) return;
    const [snrDb, confidence] = [detail.snrDb, detail.confidence].map((each) =>
      Number.isFinite(each) ? Number(each) : undefined,
    );
    const message: SharedHeader = passed ?? {
      type: 'header',
      id: randomId(),
      header: header.text,
      heardBy: { unit: this.unit, station: this.context.config().station.id, monitor: label },
      ...{ validation, third: third?.text, snrDb, confidence, sampleRateHz: recording?.sampleRateHz },
    };
    const kept: Kept = { message, source, rank: defaultPriority(header.event) };
    if (this.#keep(kept) && recording) this.#growing.set(kept, recording);
  }

  /** Only for one that its feed's policy did not reject. */
  keepCap(entry: CapEntry, source: string): void {
    if (entry.kind !== 'alert' || !this.#isWanted) return;
    const { alert } = entry;
    const statements = tellsOfHazard(alert) ? fromCap(alert, true) : [];
    const named = statements.flatMap(({ related = [] }) => related);
    // A reader that has the older message must also be offered the one that ends or replaces it.
    const older = named.length ? this.#kept.all.filter(({ key }) => key && named.includes(key)) : [];
    const untilMs = Math.max(
      alert.sentMs,
      ...statements.map(({ message: { action, expiresMs, endMs } }) =>
        action === 'end' ? alert.sentMs + DAY_MS : Math.max(expiresMs, endMs ?? 0),
      ),
      ...older.map((each) => each.untilMs ?? 0),
    );
    this.#keep({
      message: { type: 'cap', id: digest(entry.source), document: documentOf(entry) },
      ...{ source, key: capKey(alert), rank: urgencyOf(entry) },
      untilMs: Math.min(untilMs, alert.sentMs + MAX_KEEP_MS),
    });
  }

  /** Learns where a recording that has ended is stored. */
  notice({ event, source, audioId }: Entry): void {
    if (event !== 'recorded') return;
    for (const [kept, recording] of this.#growing) {
      const { message } = kept;
      if (!recording.ending || kept.source !== source || message.type !== 'header') continue;
      kept.audio = { ...stateOf(recording), id: audioId };
      this.#kept.save(kept);
      this.#growing.delete(kept);
    }
  }

  /** Throws a TocsinError if the asker is not to be trusted. */
  answer({ state, key, revision: known, ids, audio, from = 0 }: Question): Answer {
    const fault = distrust({ state, key }, this.context.config().verify?.key);
    if (fault) throw new TocsinError(`Your unit is refused, since ${fault}. Run tocsin verify on it.`);
    const envelope = { version: VERSION, platform: this.platform } as const;
    if (audio !== undefined) return { ...envelope, piece: this.#piece(audio, from) };
    if (ids) return { ...envelope, messages: ids.flatMap((id) => this.#kept.get(id)?.message ?? []) };
    const listed = this.#listed();
    const revision = digest(listed.map(({ message }) => message.id).join());
    const list = revision === known ? undefined : listed.map((each) => ({ id: each.message.id, size: sizeOf(each) }));
    return { ...envelope, revision, list, behindMs: this.#behindMs(), hops: this.#hops() };
  }

  /** A replay writes to the same journal, and no later run may pass on what did not happen. */
  get #isWanted(): boolean {
    return this.isReading || (this.context.config().console !== undefined && !this.context.isReplay);
  }

  #keep(kept: Kept): boolean {
    if (this.has(kept.message.id)) return false;
    this.#arrivals.set(kept, this.context.clock.steadyMs());
    this.#kept.add(kept);
    this.#sweep();
    return true;
  }

  #isFresh(kept: Kept, steadyMs: number): boolean {
    return steadyMs - (this.#arrivals.get(kept) ?? -Infinity) < FRESH_MS || this.#growing.has(kept);
  }

  /** Dates what is new, and forgets what is of no more use. */
  #sweep(): void {
    const { nowMs, steadyMs, clockInDoubt } = this.context.moment();
    if (clockInDoubt || steadyMs < this.#sweptMs + MINUTE_MS) return;
    this.#sweptMs = steadyMs;
    for (const [kept, { ending }] of this.#growing) if (ending) this.#growing.delete(kept);
    this.#lastRead = undefined;
    for (const kept of this.#kept.all) {
      if (kept.forgetMs === undefined) {
        const header = kept.message.type === 'header' && parseHeader(kept.message.header);
        if (header) kept.untilMs = Math.min(timesOf(header, nowMs).expiresMs, nowMs + MAX_KEEP_MS);
        kept.forgetMs = Math.max(kept.untilMs ?? 0, nowMs) + REMEMBER_MS;
        this.#kept.save(kept);
      } else if (nowMs > kept.forgetMs && !this.#isFresh(kept, steadyMs)) this.#kept.forget(kept);
    }
  }

  /**
   * Only messages that still stand are listed, since a reader with an unset clock cannot tell. A reader takes a long
   * list in parts, so ends come before warnings, and later CAP before earlier. A header comes before its correction.
   */
  #listed(): Kept[] {
    this.#sweep();
    const { nowMs, steadyMs, clockInDoubt } = this.context.moment();
    const listed = this.#kept.all.filter(
      (kept) => this.#isFresh(kept, steadyMs) || (!clockInDoubt && (kept.untilMs ?? 0) > nowMs),
    );
    const having = (type: string) => listed.filter(({ message }) => message.type === type);
    return [...having('cap').reverse(), ...having('header')].sort((a, b) => a.rank - b.rank);
  }

  /** A reader must not call a hazard over while the source that would tell of its extension is down. */
  #behindMs(): number | null {
    const { alarms, feeds, moment } = this.context;
    const { nowMs, clockInDoubt } = moment();
    const sources = new Set(this.#kept.all.map(({ source }) => source));
    const used = feeds().filter(({ name }) => sources.has(name));
    const isDeaf = [...sources].some((source) => alarms.list().some(({ name }) => name === `monitor:${source}`));
    if (clockInDoubt || isDeaf || used.some(({ state }) => state !== 'up')) return null;
    // Two units that each waited for the other's time would never move on.
    const polled = used.filter(({ kind }) => kind === 'nws' || kind === 'ipaws');
    return Math.max(0, ...polled.map(({ lastGoodPollAt }) => nowMs - (Date.parse(lastGoodPollAt ?? '') || nowMs)));
  }

  /** A reader must not count on a unit that can hear nothing. A folder is always there, so it covers for no other source. */
  #hops(): number | null {
    const { monitor, feed } = this.context.config();
    const raised = this.context.alarms.list().map(({ name }) => name);
    const feedsOf = (...kinds: string[]) =>
      feed.filter(({ kind, channel }) => kinds.includes(kind) && channel !== 'wea');
    const isUp = ({ name }: { name: string }) => !raised.includes(`feed:${name}`);
    const own = [
      ...monitor.map(({ name }) => !raised.includes(`monitor:${name}`)),
      ...feedsOf('nws', 'ipaws').map(isUp),
    ];
    if (own.length ? own.includes(true) : feedsOf('folder').some(isUp)) return 0;
    const units = feedsOf('tocsin').filter(isUp);
    const hops = 1 + Math.min(...units.map(({ name }) => this.hopsOf.get(name) ?? 0));
    return hops > MAX_HOPS ? null : hops;
  }

  #piece(id: string, from: number): Piece | null {
    const kept = this.#kept.get(id);
    const recording = kept && this.#growing.get(kept);
    if (recording) return livePiece(recording, from);
    if (!kept?.audio) return null;
    const { id: audioId, ...state } = kept.audio;
    if (audioId === undefined) return storedPiece(state, undefined, from);
    if (this.#lastRead?.id !== audioId) this.#lastRead = { id: audioId, audio: this.context.journal.audio(audioId) };
    return this.#lastRead.audio ? storedPiece(state, this.#lastRead.audio, from) : null;
  }
}
