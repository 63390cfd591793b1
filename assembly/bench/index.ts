// The audio on which the receiver is timed, by `tocsin bench` and by the WASI command alike. It is the same on every
// machine, cheap to make, and never played. Each function returns the address of its 16-bit samples.

import { BLOCK } from '../signal/block';
import { burstStart, modulateBits } from '../signal/modulator';

const HEADER = 'ZCZC-EAS-DMO-000000+0015-0010000-TOCSIN  -';
/** -12 dBFS. */
const BURST_PEAK = 0.2512;
const PREAMBLE_BYTES = 16;
const BIT_SECONDS = 0.00192;

let noiseState: i32 = 0;

/** From -1 to 1, by xorshift. */
function noise(): f64 {
  noiseState ^= noiseState << 13;
  noiseState ^= noiseState >>> 17;
  noiseState ^= noiseState << 5;
  return f64(noiseState) / 2147483648.0;
}

function begin(length: i32): StaticArray<f32> {
  noiseState = 0x2545f491;
  return new StaticArray<f32>(length);
}

function withNoise(samples: StaticArray<f32>, peak: f64): StaticArray<i16> {
  const words = new StaticArray<i16>(samples.length);
  for (let i = 0; i < samples.length; i++) {
    words[i] = i16(max(-32768.0, min(32767.0, nearest(32768 * (samples[i] + peak * noise())))));
  }
  return words;
}

export function lengthOf(samples: StaticArray<i16>): i32 {
  return samples.length;
}

/** Ten seconds of vowels, five a second. Like speech, they wander across the modem's tones. */
export function program(sampleRateHz: i32): StaticArray<i16> {
  const samples = begin(10 * sampleRateHz);
  const length = sampleRateHz / 5;
  const decay = 1 - 300.0 / sampleRateHz;
  for (let start = 0; start + length <= samples.length; start += length) {
    const period = i32(nearest(f64(sampleRateHz) / (170 + 70 * noise())));
    for (let formant = 0; formant < 3; formant++) {
      const hz = formant === 0 ? 550 + 250 * noise() : formant === 1 ? 1600 + 700 * noise() : 2800 + 400 * noise();
      const cos = decay * Math.cos((2 * Math.PI * hz) / sampleRateHz);
      const sin = decay * Math.sin((2 * Math.PI * hz) / sampleRateHz);
      for (let i = 0, re = 0.0, im = 0.0; i < length; i++) {
        const turned = re * cos - im * sin + (i % period === 0 && 5 * i < 4 * length ? 0.15 : 0);
        im = re * sin + im * cos;
        re = turned;
        samples[start + i] += f32(im);
      }
    }
  }
  return withNoise(samples, 0.0017);
}

/** Adds a struck sine that has fallen by 27 dB at the end of its `length`. */
function strike(samples: StaticArray<f32>, start: i32, length: i32, cyclesPerSample: f64, peak: f64): void {
  const decay = 1 - Math.PI / length;
  const cos = decay * Math.cos(2 * Math.PI * cyclesPerSample);
  const sin = decay * Math.sin(2 * Math.PI * cyclesPerSample);
  for (let i = start, re = peak, im = 0.0; i < min(start + length, samples.length); i++) {
    const turned = re * cos - im * sin;
    im = re * sin + im * cos;
    re = turned;
    samples[i] += f32(im);
  }
}

/** Ten seconds of three voices and a drum. The notes are held, as it is steady tones that cost the receiver most. */
export function music(sampleRateHz: i32): StaticArray<i16> {
  const samples = begin(10 * sampleRateHz);
  const beat = (2 * sampleRateHz) / 5;
  const drum = sampleRateHz / 25;
  for (let start = 0; start + drum <= samples.length; start += beat) {
    for (let voice = 0; voice < 3; voice++) {
      const length = beat * i32(4 + 2 * noise());
      const hz = (voice === 0 ? 110 : 261.63 * voice) * Math.pow(2, floor(12.5 + 12.5 * noise()) / 12);
      for (let overtone = 1; overtone <= 6 && overtone * hz < sampleRateHz / 2; overtone++) {
        strike(samples, start, length, (overtone * hz) / sampleRateHz, 0.1 / overtone);
      }
    }
    for (let i = 0; i < drum; i++) samples[start + i] += f32(0.08 * noise() * (1 - f64(i) / drum));
  }
  return withNoise(samples, 0.0017);
}

function burstSamples(text: string, sampleRateHz: i32): i32 {
  return i32(ceil(8 * f64(PREAMBLE_BYTES + text.length) * BIT_SECONDS * sampleRateHz));
}

function writeBurst(samples: StaticArray<f32>, start: i32, text: string, sampleRateHz: i32): void {
  memory.fill(burstStart(), 0xab, PREAMBLE_BYTES);
  for (let i = 0; i < text.length; i++) store<u8>(burstStart() + PREAMBLE_BYTES + i, text.charCodeAt(i));
  const bits = 8 * (PREAMBLE_BYTES + text.length);
  for (let bit = 0, at = start; bit < bits; bit++) {
    const count = modulateBits(bit, bit + 1, bits, BIT_SECONDS * sampleRateHz, f32(BURST_PEAK));
    for (let i = 0; i < count; i++) samples[at++] = load<f32>(BLOCK + (i << 2));
  }
}

/** A header and its end with nothing between. `snrDb` is in 3 kHz. */
export function alert(sampleRateHz: i32, snrDb: f64): StaticArray<i16> {
  const spacing = burstSamples(HEADER, sampleRateHz) + sampleRateHz;
  const samples = begin(3 * spacing + burstSamples('NNNN', sampleRateHz) + sampleRateHz);
  for (let i = 0; i < 4; i++)
    writeBurst(samples, sampleRateHz / 2 + i * spacing, i < 3 ? HEADER : 'NNNN', sampleRateHz);
  const noisePower = ((0.5 * BURST_PEAK * BURST_PEAK) / Math.pow(10, snrDb / 10)) * (sampleRateHz / 6000.0);
  return withNoise(samples, sqrt(3 * noisePower));
}

/** The header that `alert` sends, a character at a time, and then -1. */
export function headerCharacter(index: i32): i32 {
  return HEADER.charCodeAt(index);
}
