// Prints the alerts in standard input, as `tocsin decode` does for raw audio.

import { blockSamples, create, eventBytes, eventsAddress, finish, inputAddress, push } from '../receiver';
import { EventType } from '../receiver/events';
import { ERRORS, OUTPUT, read, writeBytes, writeLine } from './wasi';

/** In an event's record. */
export const LENGTH_AT = 48;
export const TEXT_AT = 56;

export function isHeader(record: usize): bool {
  const type = i32(load<f64>(record));
  return type === EventType.Matched || type === EventType.Recovered;
}

function print(count: i32): void {
  for (let i = 0; i < count; i++) {
    const record = eventsAddress() + i * eventBytes;
    if (isHeader(record)) writeBytes(OUTPUT, record + TEXT_AT, i32(load<f64>(record, LENGTH_AT)));
    else if (i32(load<f64>(record)) === EventType.Eom) writeLine(OUTPUT, 'NNNN');
  }
}

/** RIFF, OggS, fLaC or ID3. */
function isFileStart(word: u32): bool {
  return word === 0x46464952 || word === 0x5367674f || word === 0x43614c66 || (word & 0xffffff) === 0x334449;
}

export function decode(sampleRateHz: i32): void {
  create(sampleRateHz);
  // A read may end in the middle of a sample, whose first byte then opens the next block.
  let carried = 0;
  let carriedByte: u8 = 0;
  for (let isFirst = true; ; isFirst = false) {
    const block = inputAddress(false);
    store<u8>(block, carriedByte);
    const count = carried + read(block + carried, 2 * blockSamples - carried);
    if (count === carried) break;
    if (isFirst && count >= 4 && isFileStart(load<u32>(block))) {
      writeLine(ERRORS, 'This is a sound file, but it is read as raw audio. Try: sox FILE -t s16 -c 1 -r 22050 -');
    }
    carried = count & 1;
    carriedByte = load<u8>(block + count - 1);
    print(push(count >> 1));
  }
  print(finish());
}
