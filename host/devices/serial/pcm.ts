// Mono PCM from a serial port. Nothing marks the first byte of a 16-bit sample, and a port is joined at any moment and
// can lose a byte. Read one byte out of step, any sound becomes full-scale noise, which tells the two apart.

import { ByteReader, viewOf } from '../../audio/byte-reader.js';
import { readPcm } from '../../audio/pcm.js';
import type { AudioBlock, AudioStream } from '../../audio/stream.js';
import { checkSampleRate } from '../../core/load.js';
import type { AudioInput } from '../input/input.js';
import { openSerialBytes } from './bytes.js';

const JUDGED_SAMPLES = 256;
/** How much noisier the present reading must be than the other. */
const MIN_POWER_RATIO = 4;

/** Of the samples that start at `offset`: the power that no one tone explains, and whether the low bytes are used. */
function measure(bytes: Uint8Array, offset: number): { noise: number; fine: boolean; silent: boolean } {
  const view = viewOf(bytes);
  const sample = (i: number) => view.getInt16(offset + 2 * i, true);
  let [sumPower, cross, power, bits] = [0, 0, 0, 0];
  for (let i = 1; i < JUDGED_SAMPLES - 1; i++) {
    // In a tone, the sum of a sample's neighbors is a fixed multiple of the sample.
    const [middle, sum] = [sample(i), sample(i - 1) + sample(i + 1)];
    sumPower += sum * sum;
    cross += sum * middle;
    power += middle * middle;
    bits |= middle;
  }
  return { noise: sumPower - (cross * cross) / (power || 1), fine: (bits & 255) !== 0, silent: !bits };
}

async function* readInStep(reader: ByteReader, sampleRateHz: number): AsyncGenerator<AudioBlock> {
  const format = { encoding: 's16', sampleRateHz, channelCount: 1 } as const;
  for (;;) {
    const bytes = await reader.peek(2 * JUDGED_SAMPLES + 1);
    if (bytes.length <= 2 * JUDGED_SAMPLES) return yield* readPcm(reader, format, Infinity);
    const [here, next] = [measure(bytes, 0), measure(bytes, 1)];
    // Eight-bit audio that was widened has empty low bytes, and is quieter out of step.
    const shift = here.fine && (next.fine ? here.noise > MIN_POWER_RATIO * next.noise : !next.silent);
    if (shift) reader.consume(1);
    yield* readPcm(reader, format, 2 * JUDGED_SAMPLES);
  }
}

export async function openSerialAudio(
  input: AudioInput & { kind: 'serial' },
  signal: AbortSignal,
): Promise<AudioStream> {
  const { sampleRateHz, encoding = 's16' } = input;
  checkSampleRate(sampleRateHz);
  const source = await openSerialBytes(input, signal);
  const reader = new ByteReader(source);
  const blocks =
    encoding === 's16'
      ? readInStep(reader, sampleRateHz)
      : readPcm(reader, { encoding, sampleRateHz, channelCount: 1 }, Infinity);
  return { format: 'raw', blocks, progress: () => undefined, close: source.close };
}
