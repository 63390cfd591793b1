// The SAME receiver, as a host calls it. An instance holds one channel. docs/wasm.md promises this interface.

import { EVENT_BYTES } from './events';
import { BLOCK } from './intake';
import { Receiver } from './receiver';
import { IS_SMALL } from './size';

export const blockSamples: i32 = BLOCK;
export const eventBytes: i32 = EVENT_BYTES;

/** Of 64 KiB: enough at any rate. */
const PAGES = IS_SMALL ? 4 : 45;
/** Silence added at the end, so that a burst which ends on the last sample gets through the filters and the search. */
const FLUSH_SECONDS = 0.25;

let receiver: Receiver = changetype<Receiver>(0);
let flushSamples = 0;

/** Makes all that the receiver will ever need: memory does not grow after this. */
export function create(sampleRateHz: f64): void {
  if (flushSamples || !(sampleRateHz >= 8000 && sampleRateHz <= 192000)) unreachable();
  flushSamples = i32(ceil(FLUSH_SECONDS * sampleRateHz));
  // One step is far quicker than the allocator's many. Pages take no RAM until they are used.
  memory.grow(PAGES - memory.size());
  receiver = new Receiver(sampleRateHz);
}

/** Where the next block is to be written, as i16 or as f32. */
export function inputAddress(isFloat: bool): usize {
  return receiver.decimator.intake.open(isFloat);
}

/** Where a radio's IQ is to be written, before `addIq`. */
export function iqAddress(): usize {
  return IS_SMALL ? 0 : changetype<usize>(receiver.iq.incoming);
}

/** Takes the IQ of `count` samples, from sample `at` of the next block. `carrier` is in cycles a sample. */
export function addIq(at: i32, count: i32, carrier: f32): void {
  if (!IS_SMALL) receiver.iq.add(at, count, carrier);
}

export function eventsAddress(): usize {
  return changetype<usize>(receiver.events.records);
}

/** Takes up to `blockSamples` samples from `inputAddress`, and returns how many events are at `eventsAddress`. */
export function push(count: i32): i32 {
  if (!flushSamples || u32(count) > u32(BLOCK)) unreachable();
  receiver.events.count = 0;
  receiver.run(count);
  return receiver.events.count;
}

/** Ends the input, and returns how many events that leaves. */
export function finish(): i32 {
  receiver.events.count = 0;
  for (let left = flushSamples; left > 0; left -= BLOCK) {
    memory.fill(inputAddress(true), 0, min(left, BLOCK) << 2);
    receiver.run(min(left, BLOCK));
  }
  receiver.finish();
  return receiver.events.count;
}
