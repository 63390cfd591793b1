// Sounds that are not alerts, at about unit RMS level.

function normalize(samples) {
  let energy = 1e-9;
  for (const sample of samples) energy += sample * sample;
  const gain = Math.sqrt(samples.length / energy);
  for (let n = 0; n < samples.length; n++) samples[n] *= gain;
  return samples;
}

/** Adds `drive(n)` through a two-pole resonance to a stretch of samples. */
function resonate(stretch, rateHz, centerHz, widthHz, drive) {
  const radius = Math.exp((-Math.PI * widthHz) / rateHz);
  const angle = (2 * Math.PI * centerHz) / rateHz;
  const feedback = 2 * radius * Math.cos(angle);
  let [last, earlier] = [0, 0];
  for (let n = 0; n < stretch.length; n++) {
    const now = Math.sin(angle) * drive(n) + feedback * last - radius * radius * earlier;
    earlier = last;
    last = now;
    stretch[n] += now;
  }
}

/** Syllables: a gliding pulse train, or breath, through three formants. */
export function voice(length, { rateHz, random }) {
  const samples = new Float32Array(length);
  for (let at = 0; at < length; ) {
    const syllable = samples.subarray(at, at + Math.round(rateHz * random.between(0.08, 0.3)));
    const [pitch, glide] = [random.between(90, 260) / rateHz, random.between(-0.1, 0.1) / syllable.length];
    const cycle = (n) => Math.floor(pitch * n * (1 + glide * n));
    const pulses = random.next() < 0.8 ? (n) => cycle(n) - cycle(n - 1) : () => 0.03 * random.normal();
    const formants = [random.between(300, 850), random.between(900, 2300), random.between(2400, 3300)];
    for (const [i, hz] of formants.entries()) resonate(syllable, rateHz, hz, 90, (n) => pulses(n) / (1 + i));
    at += syllable.length + Math.round(rateHz * 0.15 * random.next() ** 2);
  }
  return normalize(samples);
}

/** Struck notes of the tempered scale with their overtones, three voices at once, and a drum. */
export function music(length, { rateHz, random }) {
  const samples = new Float32Array(length);
  const beat = Math.round(rateHz * random.between(0.06, 0.4));
  for (let at = 0; at < length; at += beat) {
    for (const lowestHz of [110, 261.63, 523.25]) {
      const note = samples.subarray(at, at + beat * (1 + random.below(3)));
      const hz = lowestHz * 2 ** (random.below(25) / 12);
      for (let overtone = 1; overtone <= 4 && overtone * hz < rateHz / 2; overtone++) {
        resonate(note, rateHz, overtone * hz, rateHz / note.length, (n) => (n === 0 ? 1 / overtone : 0));
      }
    }
    const drum = samples.subarray(at, at + Math.round(0.04 * rateHz));
    for (let n = 0; n < drum.length; n++) drum[n] += 0.5 * random.normal() * (1 - n / drum.length);
  }
  return normalize(samples);
}
