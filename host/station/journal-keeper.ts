// Gets the journal's entries on to the disk, then tells the listeners, and deletes what is too old to keep.

import type { Config } from '../config/schema.js';
import type { Entry, EntryDraft } from '../store/entry.js';
import type { Journal } from '../store/journal.js';
import type { Bus } from './bus.js';
import type { Dispatcher } from './dispatcher.js';
import type { Clock, Moment } from './time/clock.js';
import { DAY_MS } from './time/week.js';

const RETRY_MS = 5000;
const PRUNE_MS = 600_000;

export class JournalKeeper {
  #unpublished: Entry[] = [];
  #flushedMs = -Infinity;
  #prunedMs = -Infinity;

  constructor(
    private readonly journal: Journal,
    private readonly clock: Clock,
    private readonly bus: Bus,
  ) {}

  get hasUnpublished(): boolean {
    return this.#unpublished.length > 0;
  }

  append(draft: EntryDraft): Entry {
    const entry = this.journal.append(draft, this.clock.nowMs());
    this.#unpublished.push(entry);
    return entry;
  }

  /** Listeners hear of an entry only after it is on the disk, so what they are told survives a crash. */
  publish(): void {
    const steadyMs = this.clock.steadyMs();
    if (this.hasUnpublished || !this.journal.fault || steadyMs - this.#flushedMs > RETRY_MS) {
      this.#flushedMs = steadyMs;
      this.journal.flush();
    }
    const entries = this.#unpublished;
    if (entries.length) this.#unpublished = [];
    for (const entry of entries) this.bus.emit('entry', entry);
  }

  pruneIfDue(dispatcher: Dispatcher, { keep_days, audio_mb }: Config['journal'], moment: Moment): void {
    const { nowMs, clockInDoubt } = moment;
    if (this.clock.steadyMs() - this.#prunedMs <= PRUNE_MS) return;
    this.#prunedMs = this.clock.steadyMs();
    // A quiet station makes no entries, and a power cut must not be dated from its last one.
    this.journal.setSetting('ranUntilMs', clockInDoubt ? undefined : nowMs);
    const keepAudioIds = dispatcher.decider.queue.open.flatMap(({ copies }) =>
      copies.flatMap(({ content }) =>
        content.is === 'ready' ? [content.audioId ?? 0, content.afterEomAudioId ?? 0] : [],
      ),
    );
    // A clock that has run ahead must not erase the record.
    const beforeMs = clockInDoubt ? 0 : nowMs - keep_days * DAY_MS;
    this.journal.prune({ beforeMs, maxAudioBytes: audio_mb * 2 ** 20, keepAudioIds });
    dispatcher.submit({ type: 'forget' }, moment);
  }
}
