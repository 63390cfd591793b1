// The queue through which results reach the host. host/core/decoder.ts reads this layout, and docs/wasm.md promises it:
//
//   byte 0     8      16    24          32     40           48      56
//        type  start  end   confidence  Eb/N0  noisy audio  length  text...
//
// The seven numbers are f64. Times are in seconds and Eb/N0 is a power ratio.

import { zeros } from '../dsp/floats';
import { BASEBAND_HZ } from './baseband';
import { PLACES, Text } from './burst';
import { IS_SMALL } from './size';

export enum EventType {
  Matched,
  Recovered,
  Eom,
  HeaderBurst,
  EomBurst,
  EasTone,
  NwrTone,
}

/** A block lasts 2 s at most, or 64 ms in the small receiver, and a burst is never found twice within 120 ms. */
const CAPACITY = IS_SMALL ? 8 : 64;
const TEXT_OFFSET = 56;
export const EVENT_BYTES = TEXT_OFFSET + ((PLACES + 7) & ~7);

export class Events {
  count: i32 = 0;
  readonly records: StaticArray<u8> = zeros<u8>(CAPACITY * EVENT_BYTES);

  /** `start` and `end` are in baseband samples. */
  add(
    type: EventType,
    start: f64,
    end: f64,
    confidence: f32,
    ebN0: f32,
    text: Text | null,
    hasNoisyAudio: bool = false,
  ): void {
    if (this.count === CAPACITY) return;
    const record = changetype<usize>(this.records) + usize(EVENT_BYTES * this.count++);
    store<f64>(record, type);
    store<f64>(record, max<f64>(0, start) / BASEBAND_HZ, 8);
    store<f64>(record, end / BASEBAND_HZ, 16);
    store<f64>(record, confidence, 24);
    store<f64>(record, ebN0, 32);
    store<f64>(record, hasNoisyAudio ? 1 : 0, 40);
    store<f64>(record, text ? text.length : 0, 48);
    if (text) memory.copy(record + TEXT_OFFSET, changetype<usize>(text.characters), text.length);
  }
}
