// The SAME modulator: text in, one burst of audio out.

import { TocsinError } from '../errors.js';
import { openGenerator, type SignalOptions } from './signal.js';

// 47 CFR 11.31(a)(1) and (c).
const BIT_MICROSECONDS = 1920;
const PREAMBLE_BYTE = 0xab;
const PREAMBLE_LENGTH = 16;

/** One burst: the preamble and then `text`, which is ASCII, with no silence around it. It does not judge the text. */
export function modulateBurst(text: string, options: SignalOptions): Float32Array {
  const { core, block, gain } = openGenerator(options);
  const maxLength = core.burstCapacity() - PREAMBLE_LENGTH;
  if (typeof text !== 'string' || text.length > maxLength || /\P{ASCII}/u.test(text)) {
    throw new TocsinError(`A burst carries only ASCII text, of at most ${maxLength} characters.`);
  }
  const bytes = new Uint8Array(core.memory.buffer, core.burstStart(), PREAMBLE_LENGTH + text.length);
  bytes.fill(PREAMBLE_BYTE);
  for (let i = 0; i < text.length; i++) bytes[PREAMBLE_LENGTH + i] = text.charCodeAt(i);

  const totalBits = bytes.length * 8;
  const samplesPerBit = (options.sampleRateHz * BIT_MICROSECONDS) / 1e6;
  const bitsPerBlock = Math.floor((block.length - 1) / samplesPerBit);
  const samples = new Float32Array(Math.ceil(totalBits * samplesPerBit));
  for (let bit = 0, offset = 0; bit < totalBits; bit += bitsPerBlock) {
    const count = core.modulateBits(bit, Math.min(bit + bitsPerBlock, totalBits), totalBits, samplesPerBit, gain);
    samples.set(block.subarray(0, count), offset);
    offset += count;
  }
  return samples;
}
