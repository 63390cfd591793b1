// Measures signals in plain double-precision JavaScript, sharing no code with the core.

export const decibels = (powerRatio) => 10 * Math.log10(powerRatio);

export const sine = (frequencyHz, rateHz, length, amplitude = 1) =>
  Float32Array.from({ length }, (_, i) => amplitude * Math.sin((2 * Math.PI * frequencyHz * i) / rateHz));

export const peak = (samples) => samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);

export const meanSquare = (samples) => samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length;

/** Power in each bin from 0 Hz to half the rate. There is no window, so a click at either end shows in full. */
function powerSpectrum(samples) {
  const size = 2 ** Math.ceil(Math.log2(samples.length + 1024));
  const [re, im] = [new Float64Array(size), new Float64Array(size)];
  for (let i = 0, reversed = 0; i < samples.length; i++) {
    re[reversed] = samples[i];
    let bit = size >> 1;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed ^= bit;
  }
  for (let half = 1; half < size; half *= 2) {
    for (let k = 0; k < half; k++) {
      const [cos, sin] = [Math.cos((Math.PI * k) / half), -Math.sin((Math.PI * k) / half)];
      for (let a = k, b = k + half; a < size; a += 2 * half, b += 2 * half) {
        const x = re[b] * cos - im[b] * sin;
        const y = re[b] * sin + im[b] * cos;
        re[b] = re[a] - x;
        im[b] = im[a] - y;
        re[a] += x;
        im[a] += y;
      }
    }
  }
  return re.subarray(0, size / 2).map((x, i) => x * x + im[i] * im[i]);
}

/** All the energy outside a band, in dB against the whole. */
export function outsideBandDb(samples, rateHz, lowHz, highHz) {
  const power = powerSpectrum(samples);
  let [outside, total] = [0, 0];
  for (let i = 0; i < power.length; i++) {
    const frequencyHz = (i * rateHz) / 2 / power.length;
    total += power[i];
    if (frequencyHz < lowHz || frequencyHz > highHz) outside += power[i];
  }
  return decibels(outside / total);
}

/** Amplitude and phase (radians, against a sine from sample 0) of one frequency, through a Hann window. */
export function component(samples, rateHz, frequencyHz, start = 0, end = samples.length) {
  let [x, y] = [0, 0];
  for (let i = start; i < end; i++) {
    const weighted = samples[i] * (1 - Math.cos((2 * Math.PI * (i - start)) / (end - start)));
    x += weighted * Math.sin((2 * Math.PI * frequencyHz * i) / rateHz);
    y += weighted * Math.cos((2 * Math.PI * frequencyHz * i) / rateHz);
  }
  return { amplitude: (2 * Math.hypot(x, y)) / (end - start), phase: Math.atan2(y, x) };
}
