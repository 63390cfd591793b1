// SAME as other people's senders put it on the air, for the tests and the benchmark.
// It shares no code with the product's modulator.

const BIT_SECONDS = 0.00192;
const CAPITALS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';

/** A regular header in which no code can be guessed from a list. */
export function anyHeader(random, locations = 3) {
  const number = (limit, width, least = 0) => String(least + random.below(limit)).padStart(width, '0');
  const word = (length) => Array.from({ length }, () => random.oneOf(CAPITALS)).join('');
  const places = Array.from({ length: locations }, () => number(1e6, 6)).join('-');
  const duration = random.oneOf(['0015', '0030', '0045', `${number(12, 2, 1)}00`, `${number(12, 2, 1)}30`]);
  const issued = number(366, 3, 1) + number(24, 2) + number(60, 2);
  const station = `${word(4)}${random.oneOf(['/AM', '/FM', '/TV', '/NWS', ''])}`.padEnd(8);
  return `ZCZC-${random.oneOf(['EAS', 'CIV', 'WXR', 'PEP'])}-${word(3)}-${places}+${duration}-${issued}-${station}-`;
}

const lsbFirst = (byte) => Array.from({ length: 8 }, (_, bit) => (byte >> bit) & 1);

/** A stretch of audio that is built up from its start. Bursts have unit amplitude. */
export class Air {
  /** The first sample of each burst, and the one after its last. */
  bursts = [];
  #parts = [];
  #length = 0;

  constructor(rateHz, random) {
    this.rateHz = rateHz;
    this.random = random;
  }

  add(samples) {
    this.#parts.push({ at: this.#length, samples });
    this.#length += samples.length;
    return this;
  }

  silence(seconds) {
    this.#length += Math.round(seconds * this.rateHz);
    return this;
  }

  tones(frequenciesHz, seconds) {
    const sum = (n) => frequenciesHz.reduce((total, hz) => total + Math.sin((2 * Math.PI * hz * n) / this.rateHz), 0);
    const length = Math.round(seconds * this.rateHz);
    return this.add(Float32Array.from({ length }, (_, n) => sum(n) / frequenciesHz.length));
  }

  /**
   * One burst. The sender's habits:
   *   clock      scales the bit rate and the tones together
   *   baud       scales the bit rate alone
   *   shiftHz    moves both tones, as a mistuned sideband receiver does
   *   wow        the depth of a swing in the clock, as from tape, and `wowHz` its rate
   *   phase      'continuous', 'reset' at each bit, or 'random' at each bit
   *   spaceGain  the level of space against mark
   *   preamble, before, after   bytes of preamble, and other bytes before it and after the text
   *   toBits     how a byte is sent
   */
  burst(text, sender = {}) {
    const { clock = 1, baud = 1, shiftHz = 0, wow = 0, wowHz = 1.5, phase = 'continuous', spaceGain = 1 } = sender;
    const { preamble = 16, before = [], after = [], toBits = lsbFirst } = sender;
    const bits = [...before, ...Array(preamble).fill(0xab), ...Buffer.from(text, 'latin1'), ...after].flatMap(toBits);
    const tick = 1 / (BIT_SECONDS * this.rateHz);
    const wowStart = this.random.next();
    const samples = [];
    // `position` counts bits, and `opening` is the tone's phase at the start of the current one, in cycles.
    let position = this.random.next() * tick;
    let opening = phase === 'reset' ? 0 : this.random.next();
    for (const [index, bit] of bits.entries()) {
      const cycles = (bit ? 4 : 3) / baud + (shiftHz * BIT_SECONDS) / (clock * baud);
      const swing = 1 + wow * Math.sin(2 * Math.PI * (wowStart + wowHz * index * BIT_SECONDS));
      for (; position < index + 1; position += tick * clock * baud * swing) {
        samples.push((bit ? 1 : spaceGain) * Math.sin(2 * Math.PI * (opening + cycles * (position - index))));
      }
      opening = { continuous: opening + cycles, reset: 0, random: this.random.next() }[phase];
    }
    this.bursts.push([this.#length, this.#length + samples.length]);
    return this.add(samples);
  }

  /** Bursts with a gap after each. A null among the texts is a burst that was lost, as long as the one before. */
  send(texts, sender = {}) {
    for (const text of texts) {
      if (text === null) this.#length += this.bursts.at(-1)[1] - this.bursts.at(-1)[0];
      else this.burst(text, sender);
      this.silence(sender.gapSeconds ?? this.random.between(0.95, 1.05));
    }
    return this;
  }

  /** A whole message, with silence for its audio. */
  message(header, sender) {
    return this.silence(1).send([header, header, header], sender).silence(1).send(['NNNN', 'NNNN', 'NNNN'], sender);
  }

  render() {
    const out = new Float32Array(this.#length);
    for (const { at, samples } of this.#parts) out.set(samples, at);
    return out;
  }
}

/** Adds white noise that gives a burst of unit amplitude this Eb/N0. */
export function addHiss(samples, rateHz, ebN0Db, random) {
  const noisePerHz = (0.5 * BIT_SECONDS) / 10 ** (ebN0Db / 10);
  const deviation = Math.sqrt((noisePerHz * rateHz) / 2);
  for (let n = 0; n < samples.length; n++) samples[n] += deviation * random.normal();
  return samples;
}

/** As 16-bit samples whose peak is `level` of full scale. */
export function toInt16(samples, level = 0.8) {
  let peak = 1e-9;
  for (const sample of samples) peak = Math.max(peak, Math.abs(sample));
  const out = new Int16Array(samples.length);
  for (let n = 0; n < out.length; n++) out[n] = Math.round((samples[n] * level * 32767) / peak);
  return out;
}
