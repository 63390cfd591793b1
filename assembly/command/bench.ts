// The receiver's kernels of `tocsin bench` (host/bench), timed in the same way: the best of many short rounds.

import { alert, headerCharacter, music, program } from '../bench';
import { EVENT_BYTES } from '../receiver/events';
import { BLOCK } from '../receiver/intake';
import { Receiver } from '../receiver/receiver';
import { isHeader, LENGTH_AT, TEXT_AT } from './decode';
import { fail, nowSeconds, OUTPUT, writeLine } from './wasi';

const ROUND_SECONDS = 0.025;

class Kernel {
  name: string;
  sampleRateHz: i32;
  samples: StaticArray<i16>;
  /** How many headers it holds. */
  headers: i32;
}

function isRight(record: usize): bool {
  const length = i32(load<f64>(record, LENGTH_AT));
  for (let i = 0; i < length; i++) if (i32(load<u8>(record + i, TEXT_AT)) !== headerCharacter(i)) return false;
  return headerCharacter(length) < 0;
}

/** A speed counts only with the right answer. */
function step(receiver: Receiver, kernel: Kernel): void {
  let headers = 0;
  let right = 0;
  for (let at = 0; at < kernel.samples.length; at += BLOCK) {
    const count = min(BLOCK, kernel.samples.length - at);
    memory.copy(receiver.decimator.intake.open(false), changetype<usize>(kernel.samples) + 2 * at, 2 * count);
    receiver.events.count = 0;
    receiver.run(count);
    for (let i = 0; i < receiver.events.count; i++) {
      const record = changetype<usize>(receiver.events.records) + i * EVENT_BYTES;
      headers += i32(isHeader(record));
      right += i32(isHeader(record) && isRight(record));
    }
  }
  if (headers !== kernel.headers || right !== headers) fail(1, 'The core misread its own test signal in this engine.');
}

function timesRealTime(kernel: Kernel, seconds: f64): f64 {
  const receiver = new Receiver(kernel.sampleRateHz);
  const end = nowSeconds() + seconds;
  let best = 0.0;
  for (let round = 0; round < 2 || nowSeconds() < end; round++) {
    const start = nowSeconds();
    let done = 0.0;
    let elapsed = 0.0;
    for (; elapsed < ROUND_SECONDS; elapsed = nowSeconds() - start) {
      step(receiver, kernel);
      done += f64(kernel.samples.length) / kernel.sampleRateHz;
    }
    best = max(best, done / elapsed);
  }
  return best;
}

export function runKernels(seconds: f64): void {
  const kernels: Kernel[] = [
    { name: 'receiver-22k', sampleRateHz: 22_050, samples: program(22_050), headers: 0 },
    { name: 'receiver-music', sampleRateHz: 22_050, samples: music(22_050), headers: 0 },
    { name: 'receiver-48k', sampleRateHz: 48_000, samples: program(48_000), headers: 0 },
    { name: 'receiver-alerts', sampleRateHz: 48_000, samples: alert(48_000, 20), headers: 1 },
    { name: 'receiver-weak', sampleRateHz: 48_000, samples: alert(48_000, 3), headers: 1 },
  ];
  for (let i = 0; i < kernels.length; i++) {
    const speed = i32(nearest(timesRealTime(kernels[i], seconds / kernels.length)));
    writeLine(OUTPUT, `${kernels[i].name}: ${speed} times real time`);
  }
}
