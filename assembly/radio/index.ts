// The FM receiver, as the host calls it. An instance holds one radio and all its channels.

import { broadcastMode, narrowMode, Plan } from './plan';
import { Radio } from './radio';

let radio: Radio = changetype<Radio>(0);

/** Memory does not grow once this has been called, and `tune` for each channel. */
export function create(sampleRateHz: f64, format: i32, isBroadcast: bool, channelCount: i32): void {
  radio = new Radio(new Plan(sampleRateHz, isBroadcast ? broadcastMode() : narrowMode()), format, channelCount);
}

/** The channel's carrier is followed up to `reachHz` from `offsetHz`. */
export function tune(channel: i32, offsetHz: f64, reachHz: f64): void {
  radio.tune(channel, offsetHz, reachHz);
}

export function frameAddress(): usize {
  return changetype<usize>(radio.frame);
}

export function frameBytes(): i32 {
  return radio.frame.length;
}

/** Takes a full frame, and leaves its first quarter filled. */
export function run(): void {
  radio.run();
}

export function audioAddress(channel: i32): usize {
  return changetype<usize>(radio.channels[channel].audio.samples);
}

/** A word of IQ for each sample of the audio. */
export function iqAddress(channel: i32): usize {
  return changetype<usize>(radio.channels[channel].tap.words);
}

/** Where the carrier lies in that IQ, in cycles a sample. NaN if the last frame gave none. */
export function iqCarrier(channel: i32): f64 {
  const tuned = radio.channels[channel];
  return tuned.isTapped ? (0.5 * f64(tuned.survey.fineShift) * radio.plan.binHz) / audioRateHz() : NaN;
}

/** How many each frame gives. */
export function audioSamples(): i32 {
  return radio.plan.kept / radio.plan.mode.audioDecimation;
}

export function audioRateHz(): f64 {
  return radio.plan.channelRateHz / f64(radio.plan.mode.audioDecimation);
}

export function power(channel: i32): f32 {
  return radio.channels[channel].survey.power;
}

export function noise(channel: i32): f32 {
  return radio.channels[channel].survey.noise;
}

export function errorHz(channel: i32): f64 {
  const tuned = radio.channels[channel];
  return f64(tuned.bin + tuned.survey.shift) * radio.plan.binHz - tuned.offsetHz;
}
