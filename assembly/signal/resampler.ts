// A streaming polyphase resampler: band-limited interpolation with a Kaiser-windowed sinc.
//
// Each output is the dot product of the inputs around it with one row of a table, the row being chosen by where
// the output falls between two inputs. Common pairs of rates have few such positions, and each gets its own row.
// Any other pair blends the two nearest rows. The stop band begins at half the lower rate, so nothing aliases.

import { kaiser, lowPass } from '../dsp/kaiser';

/** The filter's length, in samples of the lower rate. */
const SPAN = 96;
/** With that span: 90 dB down in the stop band, and flat to 87% of the way there. */
const KAISER_BETA = 9.3;
const CUTOFF = 0.936;
/** Rows for each sample of the lower rate, where rows are blended. The blend errs by under -105 dB. */
const BLENDED_ROWS = 512;
const MAX_EXACT_TABLE = 1 << 17;
const LOUDEST: f32 = 1e6;

let inputRateHz: f64 = 0;
let outputRateHz: f64 = 0;
/** Weights in a row: a multiple of 16. */
let taps = 0;
let rows = 0;
let table: usize = 0;
/** The inputs that later outputs still need, followed by the new block. */
let history: usize = 0;
let historySamples = 0;
let output: usize = 0;
/** Where the next output lies past an input: whole rows, and 1/outputRateHz of a row, which is exact for whole rates. */
let nextRow = 0;
let remainder: f64 = 0;

function greatestCommonDivisor(a: f64, b: f64): f64 {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/** `bandwidth` is the cutoff as a share of half the input rate. */
function fillTable(bandwidth: f64): void {
  const half = taps / 2;
  // The filter is symmetrical, so the second half of the table is the first half backwards.
  const last = (rows + 1) * taps - 1;
  for (let i = 0; i <= last / 2; i++) {
    const distance = <f64>((i % taps) - half + 1) - <f64>(i / taps) / rows;
    const weight = <f32>(lowPass(distance, bandwidth / 2) * kaiser(distance / <f64>half, KAISER_BETA));
    store<f32>(table + (i << 2), weight);
    store<f32>(table + ((last - i) << 2), weight);
  }
}

/** Takes all the memory that the stream will need. Returns how many zeros flush its end, or 0 if memory ran out. */
export function configureResampler(fromHz: f64, toHz: f64, blockSamples: i32): i32 {
  inputRateHz = fromHz;
  outputRateHz = toHz;
  const stretch = max<f64>(fromHz / toHz, 1);
  taps = <i32>ceil((SPAN * stretch) / 16) * 16;
  const positions = toHz / greatestCommonDivisor(fromHz, toHz);
  rows = <i32>(positions * taps <= MAX_EXACT_TABLE ? positions : ceil(BLENDED_ROWS / stretch));

  table = (__heap_base + 15) & ~15;
  history = table + (((rows + 1) * taps) << 2);
  output = history + ((taps + blockSamples) << 2);
  const end = output + ((<i32>((blockSamples * toHz) / fromHz) + 2) << 2);
  const missingPages = <i32>(end >> 16) + 1 - memory.size();
  if (missingPages > 0 && memory.grow(missingPages) < 0) return 0;

  fillTable(CUTOFF / stretch);
  // Silence before the start centers the first output on the first input, so there is no delay.
  historySamples = taps / 2 - 1;
  return taps / 2;
}

/** Where the next block goes. It moves with every block. */
export function resamplerInput(): usize {
  return history + (historySamples << 2);
}

export function resamplerOutput(): usize {
  return output;
}

/** Several sums run side by side, since each addition has to wait for the one before it. */
function dot(samples: usize, weights: usize, bytes: usize): f32 {
  if (ASC_FEATURE_SIMD) {
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let i: usize = 0; i < bytes; i += 64) {
      a = f32x4.add(a, f32x4.mul(v128.load(samples + i), v128.load(weights + i)));
      b = f32x4.add(b, f32x4.mul(v128.load(samples + i, 16), v128.load(weights + i, 16)));
      c = f32x4.add(c, f32x4.mul(v128.load(samples + i, 32), v128.load(weights + i, 32)));
      d = f32x4.add(d, f32x4.mul(v128.load(samples + i, 48), v128.load(weights + i, 48)));
    }
    a = f32x4.add(f32x4.add(a, b), f32x4.add(c, d));
    return f32x4.extract_lane(a, 0) + f32x4.extract_lane(a, 1) + (f32x4.extract_lane(a, 2) + f32x4.extract_lane(a, 3));
  }
  let a: f32 = 0;
  let b: f32 = 0;
  let c: f32 = 0;
  let d: f32 = 0;
  for (let i: usize = 0; i < bytes; i += 16) {
    a += load<f32>(samples + i) * load<f32>(weights + i);
    b += load<f32>(samples + i, 4) * load<f32>(weights + i, 4);
    c += load<f32>(samples + i, 8) * load<f32>(weights + i, 8);
    d += load<f32>(samples + i, 12) * load<f32>(weights + i, 12);
  }
  return a + b + (c + d);
}

/** One NaN or infinity would spread over the whole span of the filter. */
function silenceNonsense(start: usize, count: i32): void {
  for (let i = 0; i < count; i++) {
    if (!(abs(load<f32>(start + (i << 2))) < LOUDEST)) store<f32>(start + (i << 2), 0);
  }
}

/** Takes the `count` samples at `resamplerInput`, and returns how many now stand at `resamplerOutput`. */
export function resample(count: i32): i32 {
  silenceNonsense(resamplerInput(), count);
  const available = historySamples + count;
  const rowBytes = <usize>(taps << 2);
  // The step from one output to the next, as inputs, rows and a part of a row, keeps division out of the loop.
  const stepInRows = <i32>((inputRateHz * rows) / outputRateHz);
  const inputStep = stepInRows / rows;
  const rowStep = stepInRows % rows;
  const partStep = max<f64>(inputRateHz * rows - stepInRows * outputRateHz, 0);
  const toBlend = 1 / outputRateHz;
  let first = 0;
  let row = nextRow;
  let past = remainder;
  let written = 0;
  while (first + taps <= available) {
    const samples = history + (first << 2);
    const weights = table + <usize>row * rowBytes;
    let value = dot(samples, weights, rowBytes);
    if (past > 0) value += <f32>(past * toBlend) * (dot(samples, weights + rowBytes, rowBytes) - value);
    store<f32>(output + (written++ << 2), value);
    past += partStep;
    if (past >= outputRateHz) {
      past -= outputRateHz;
      row++;
    }
    row += rowStep;
    const carry = <i32>(row >= rows);
    row -= carry * rows;
    first += inputStep + carry;
  }
  nextRow = row;
  remainder = past;
  historySamples = available - first;
  memory.copy(history, history + (first << 2), historySamples << 2);
  return written;
}
