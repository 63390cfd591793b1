// The last few seconds of a weak radio channel's IQ, at the audio's rate and in step with it.
//
// Other inputs have none, and never touch this memory. Where a radio gave none, the history holds zeros.

import { Floats, floats, zeros } from '../../dsp/floats';
import { BASEBAND_HZ, CHUNK, HISTORY } from '../baseband';
import { BLOCK } from '../intake';
import { CALL } from '../scratch';

/** Narrow FM's audio never comes faster. */
const MAX_RATE_HZ: f64 = 24000;
/** The carrier is noted once in 2 to this power samples. */
const NOTE_SHIFT = 5;
/** Added to each note, so that 0 means no IQ. */
const NOTED: f32 = 4;

export class IqHistory {
  /** Where the host writes, just before `add`. */
  readonly incoming: StaticArray<u32>;
  /** A ring of words, as dsp/iq-word.ts packs them. Sample n is at n & mask. */
  readonly words: StaticArray<u32>;
  readonly mask: i32;
  /** Samples to a baseband sample, which is a quarter of a nominal bit. */
  readonly scale: f64;
  private readonly carriers: Floats;
  /** Counts of samples: before the next block, up to which the ring is right, and up to the last that had IQ. */
  private position: i64 = 0;
  private filled: i64 = 0;
  private heard: i64 = i64.MIN_VALUE;

  constructor(sampleRateHz: f64) {
    const scale = sampleRateHz / BASEBAND_HZ;
    const size = 1 << (32 - clz(i32(f64(HISTORY + 2 * CHUNK) * min(scale, MAX_RATE_HZ / BASEBAND_HZ)) + BLOCK));
    this.incoming = changetype<StaticArray<u32>>(CALL.rewind().take(BLOCK));
    this.words = zeros<u32>(size);
    this.mask = size - 1;
    this.scale = scale;
    this.carriers = floats(size >> NOTE_SHIFT);
  }

  /** Takes `count` incoming words, for the samples from `at` in the next block. */
  add(at: i32, count: i32, carrier: f32): void {
    this.clearUpTo(this.position + i64(at));
    const first = i32(this.filled) & this.mask;
    const fitting = min(count, this.words.length - first);
    const incoming = changetype<usize>(this.incoming);
    memory.copy(changetype<usize>(this.words) + (usize(first) << 2), incoming, usize(fitting) << 2);
    memory.copy(changetype<usize>(this.words), incoming + (usize(fitting) << 2), usize(count - fitting) << 2);
    this.note(first, count, carrier + NOTED);
    this.filled += i64(count);
    this.heard = this.filled;
  }

  /** Ends a block of `count` samples. */
  advance(count: i32): void {
    this.position += i64(count);
    this.clearUpTo(this.position);
  }

  /** The first sample at or after a position in baseband samples. */
  sampleAt(position: f64): i64 {
    return i64(ceil(position * this.scale));
  }

  covers(position: f64): bool {
    return this.heard > 0 && position >= 0 && this.noteAt(position) !== 0;
  }

  /** Where the radio put the carrier, in cycles a sample. */
  carrierAt(position: f64): f32 {
    return this.covers(position) ? this.noteAt(position) - NOTED : 0;
  }

  private noteAt(position: f64): f32 {
    return this.carriers[(i32(this.sampleAt(position)) & this.mask) >> NOTE_SHIFT];
  }

  private note(first: i32, count: i32, value: f32): void {
    const step = 1 << NOTE_SHIFT;
    for (let n = (first + step - 1) & -step; n < first + count; n += step) {
      this.carriers[(n & this.mask) >> NOTE_SHIFT] = value;
    }
  }

  private clearUpTo(end: i64): void {
    if (this.heard > this.filled - i64(this.words.length)) {
      const first = i32(this.filled) & this.mask;
      const count = i32(end - this.filled);
      for (let n = first; n < first + count; n++) this.words[n & this.mask] = 0;
      this.note(first, count, 0);
    }
    this.filled = end;
  }
}
