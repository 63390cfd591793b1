// An FM transmitter, its path and a receiver's noise, as IQ. The phase is summed sample by sample at the full rate.

import { Wave } from '../signal/wave';
import { HOLD_SAMPLES, pathGain, startPath } from './fading';
import { normal, otherNormal } from './random';

/** In the order of IQ_FORMATS in host/core/radio.ts. */
enum Format {
  U8 = 0,
  S8 = 1,
  S16 = 2,
  F32 = 3,
}

let format = Format.U8;
/** Samples of audio for each of IQ. */
let audioStep: f64 = 1;
/** In cycles a sample: the carrier, its move at each sample, and the swing that audio at full scale gives it. */
let offset: f64 = 0;
let drift: f64 = 0;
let deviation: f64 = 0;
/** The deviation of the phase's random step at each sample, in turns. */
let jitter: f64 = 0;
let isFading = false;
/** Against full scale: the carrier's amplitude, and the deviation of the noise in each of I and Q. */
let amplitude: f32 = 1;
let noise: f32 = 0;
/** It runs on from one message to the next. */
let turns: f64 = 0;

export function startCarrier(
  newFormat: Format,
  newAudioStep: f64,
  newOffset: f64,
  newDrift: f64,
  newDeviation: f64,
  newJitter: f64,
  doppler: f64,
  newAmplitude: f32,
  newNoise: f32,
): void {
  format = newFormat;
  audioStep = newAudioStep;
  offset = newOffset;
  drift = newDrift;
  deviation = newDeviation;
  jitter = newJitter;
  amplitude = newAmplitude;
  noise = newNoise;
  isFading = doppler > 0;
  if (isFading) startPath(doppler);
}

/** Returns the address after it. */
function put(at: usize, value: f32): usize {
  const held = max<f32>(min<f32>(value, 1), -1);
  if (format === Format.F32) {
    store<f32>(at, held);
    return at + 4;
  }
  if (format === Format.S16) {
    store<i16>(at, i16(nearest<f32>(32767 * held)));
    return at + 2;
  }
  store<u8>(at, u8(i32(nearest(format === Format.U8 ? 127.5 + 127.5 * held : 127 * held))));
  return at + 1;
}

/** Writes `count` samples of IQ, from sample `first`, and returns how many bytes they take. */
export function transmit(out: usize, first: f64, count: i32, audio: usize, audioCount: i32): i32 {
  let at = out;
  let gainRe = amplitude;
  let gainIm: f32 = 0;
  for (let n = 0; n < count; n++) {
    const sample = first + f64(n);
    const place = sample * audioStep;
    const whole = min(i32(place), audioCount - 2);
    const before = f64(load<f32>(audio + (usize(whole) << 2)));
    const swing = before + (place - f64(whole)) * (f64(load<f32>(audio + (usize(whole) << 2), 4)) - before);
    turns += offset + drift * sample + deviation * swing;
    if (jitter > 0) turns += jitter * f64(normal());
    turns -= nearest(turns);
    if (isFading && n % HOLD_SAMPLES === 0) {
      gainRe = amplitude * pathGain(sample, 0.25);
      gainIm = amplitude * pathGain(sample, 0);
    }
    const cos = Wave.sine(f32(turns) + 0.25);
    const sin = Wave.sine(f32(turns));
    at = put(at, gainRe * cos - gainIm * sin + (noise > 0 ? noise * normal() : 0));
    at = put(at, gainRe * sin + gainIm * cos + noise * otherNormal);
  }
  return i32(at - out);
}
