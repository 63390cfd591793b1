// The laboratory's instruments, as host/core/lab.ts calls them. An instance is either one burst's window or one
// spectrum analyzer; the level meter needs no setting up.

import { MAX_BITS } from '../receiver/baseband';
import { ECHO_STRIDE, EchoMeter } from './echo';
import { Scatter } from './scatter';
import { Spectrum } from './spectrum';
import { BurstWindow, WINDOW_HZ, WINDOW_SAMPLES } from './window';

export { levelBlock, levelInput, levelResults, measureLevels } from './levels';

export const windowRateHz: f64 = WINDOW_HZ;
export const windowSamples: i32 = WINDOW_SAMPLES;
export const responseStride: i32 = ECHO_STRIDE;

let burst: BurstWindow = changetype<BurstWindow>(0);
let scatter: Scatter = changetype<Scatter>(0);
let echo: EchoMeter | null = null;
let spectrum: Spectrum = changetype<Spectrum>(0);
/** For each bit: where the host wants it measured, which tone it holds, and the two parts of the result. */
const places = new StaticArray<f64>(MAX_BITS);
const marks = new StaticArray<u8>(MAX_BITS);
const phasors = new StaticArray<f64>(2 * MAX_BITS);

/** Returns where the window's samples are to be written. */
export function createWindow(): usize {
  burst = new BurstWindow();
  scatter = new Scatter();
  return changetype<usize>(burst.samples);
}

/** Finds the bits in `count` samples, of which `inside` is well within the burst. Returns how many there are. */
export function demodulate(count: i32, inside: f32, shift: f64): i32 {
  return burst.demodulate(count, inside, shift, places);
}

export function placesAddress(): usize {
  return changetype<usize>(places);
}

export function marksAddress(): usize {
  return changetype<usize>(marks);
}

export function softAddress(): usize {
  return changetype<usize>(burst.demodulator.soft);
}

/** In cycles a sample. */
export function tune(mark: f64, space: f64): void {
  burst.mark.tune(burst, mark);
  burst.space.tune(burst, space);
}

/** The mean of each bit's tone over `width` samples around its place. Returns the results' address. */
export function correlate(count: i32, width: f64): usize {
  for (let bit = 0; bit < count; bit++) {
    (marks[bit] ? burst.mark : burst.space).mean(places[bit], width, phasors, 2 * bit);
  }
  return changetype<usize>(phasors);
}

/** The noise power for each cycle a sample, or NaN if there are too few bits to tell. */
export function noiseDensity(count: i32, period: f64): f64 {
  return scatter.run(burst, places, marks, count, period);
}

/** The same for all that lies between two samples. */
export function density(from: i32, to: i32): f64 {
  return burst.density(from, to);
}

/** The power at each delay of the path, if `count` bits were sent from sample `start`. Returns how many delays. */
export function response(count: i32, start: f64, period: f64, mark: f64, space: f64): i32 {
  if (!echo) echo = new EchoMeter(burst);
  const meter = changetype<EchoMeter>(echo);
  meter.run(marks, min(count, MAX_BITS), start, period, mark, space);
  return meter.size;
}

export function responseAddress(): usize {
  return changetype<usize>(changetype<EchoMeter>(echo).power);
}

/** Returns where each frame is to be written. */
export function createSpectrum(size: i32): usize {
  spectrum = new Spectrum(size);
  return changetype<usize>(spectrum.frame);
}

export function spectrumAddress(): usize {
  return changetype<usize>(spectrum.power);
}

export function addFrame(weight: f32): void {
  spectrum.add(weight);
}
