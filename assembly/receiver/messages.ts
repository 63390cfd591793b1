// Groups bursts into messages, and reports each message once.
//
// A header is reported as soon as two bursts match. Otherwise it is recovered when the third has come, or when
// none can come any more, so that a message which could be matched is never reported as less.

import { BASEBAND_HZ } from './baseband';
import { Burst, MAX_BURSTS, Text } from './burst';
import { Combiner, makeBursts } from './combiner';
import { Events, EventType } from './events';

/** The rule's gap is 1 s (47 CFR 11.31(c)); real ones run to 2.1 s. In baseband samples. */
const MAX_GAP: f64 = 2.5 * BASEBAND_HZ;
/** How long after its start a burst may take to be noticed. */
const NOTICE: f64 = 0.3 * BASEBAND_HZ;
const NEVER: f64 = -1e18;

/** Whether `burst` can follow one that ended at `end` in the same message, allowing for one lost between them. */
function follows(burst: Burst, end: f64): bool {
  return burst.start - end <= 2 * MAX_GAP + (burst.end - burst.start);
}

export class Messages {
  /** The length of the last header burst, which the next will probably share; 0 before any. */
  expectedLength: i32 = 0;
  private readonly combiner: Combiner;
  private readonly events: Events;
  /** Header bursts not yet accounted for, oldest first. The one after them is where the next is written. */
  private readonly pending: StaticArray<Burst> = makeBursts();
  private count: i32 = 0;
  /** How many of the newest have not yet been part of a failed recovery. */
  private fresh: i32 = 0;
  /** The last header reported, how many bursts it has had, and where the last of them ended. */
  private readonly reported: Text = new Text();
  private reportedBursts: i32 = 0;
  private reportedEnd: f64 = NEVER;
  private eomEnd: f64 = NEVER;

  constructor(combiner: Combiner, events: Events) {
    this.combiner = combiner;
    this.events = events;
  }

  /** Where the next burst is to be written, before `addHeader` or `addEom`. */
  get next(): Burst {
    return this.pending[this.count];
  }

  /** Whether two bursts have failed to match, so that the next one decides. */
  get awaitsThird(): bool {
    return this.fresh === MAX_BURSTS - 1;
  }

  addHeader(): void {
    const burst = this.next;
    this.eomEnd = NEVER;
    this.expectedLength = burst.length;
    if (this.count > 0 && !follows(burst, this.pending[this.count - 1].end)) {
      this.settle();
      this.drop(this.count);
    }
    if (this.isThirdOfReported(burst)) {
      this.reportedBursts++;
      this.reportedEnd = burst.end;
      return;
    }
    this.count++;
    this.fresh++;
    for (let i = this.count - 2; i >= 0; i--) {
      if (!this.combiner.match(this.pending[i], burst)) continue;
      this.report(EventType.Matched, i);
      return;
    }
    if (this.count < MAX_BURSTS) return;
    // Bursts that have failed once may belong to an earlier message, and mixing two messages could forge a third.
    if (this.fresh === MAX_BURSTS) this.settle();
    if (this.count === MAX_BURSTS) this.drop(1);
  }

  addEom(confidence: f32): void {
    const burst = this.next;
    this.settle();
    this.drop(this.count);
    this.reportedEnd = NEVER;
    if (!follows(burst, this.eomEnd))
      this.events.add(EventType.Eom, burst.start, burst.end, confidence, burst.ebN0, null);
    this.eomEnd = burst.end;
  }

  /** Tells it that no burst is under way at `now`. */
  idle(now: f64): void {
    if (this.fresh >= 2 && now > this.pending[this.count - 1].end + MAX_GAP + NOTICE) this.settle();
  }

  /** Recovers what it can from the bursts in hand. */
  settle(): void {
    if (this.fresh >= 2) {
      this.drop(this.count - this.fresh);
      if (this.combiner.recover(this.pending, this.count)) this.report(EventType.Recovered, 0);
    }
    this.fresh = 0;
  }

  private isThirdOfReported(burst: Burst): bool {
    if (this.count > 0 || this.reportedBursts >= MAX_BURSTS || !follows(burst, this.reportedEnd)) return false;
    return !burst.contradicts(this.reported);
  }

  /** Reports the combiner's text as a message that began no later than pending burst `first`. */
  private report(type: EventType, first: i32): void {
    const reader = this.combiner.reader;
    // An earlier burst with errors in it still marks the start.
    let start = first;
    while (start > 0 && this.pending[start - 1].support(reader.text) > 0.5) start--;
    let ebN0: f32 = 0;
    for (let i = first; i < this.count; i++) ebN0 += this.pending[i].ebN0 / f32(this.count - first);
    let noisy = 0;
    for (let i = first; i < this.count; i++) noisy += i32(this.pending[i].hasNoisyAudio);
    const end = this.pending[this.count - 1].end;
    if (!(reader.text.equals(this.reported) && follows(this.pending[start], this.reportedEnd))) {
      this.events.add(
        type,
        this.pending[start].start,
        end,
        reader.confidence,
        ebN0,
        reader.text,
        2 * noisy >= this.count - first,
      );
    }
    this.reported.copy(reader.text);
    this.reportedBursts = this.count - start;
    this.reportedEnd = end;
    this.drop(this.count);
  }

  /** Forgets the oldest bursts. The rest, and the one being written, keep their order. */
  private drop(bursts: i32): void {
    for (let dropped = 0; dropped < bursts; dropped++) {
      const oldest = this.pending[0];
      for (let i = 1; i < MAX_BURSTS; i++) this.pending[i - 1] = this.pending[i];
      this.pending[MAX_BURSTS - 1] = oldest;
    }
    this.count -= bursts;
    this.fresh = min(this.fresh, this.count);
  }
}
