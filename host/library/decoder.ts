// The library's decoder, with its arguments checked. It stands alone so that a bundler can leave out all the rest.

import * as decoder from '../core/decoder.js';
import { MAX_SAMPLE_RATE_HZ, MIN_SAMPLE_RATE_HZ } from '../core/load.js';
import { checkedClass, fields, flag, oneOf, optional, rule } from './check.js';

export const build = optional(oneOf('simd', 'scalar'));
export const WITH_RATE = 'an object with sampleRateHz';
const audioRate = rule(`a number from ${MIN_SAMPLE_RATE_HZ} to ${MAX_SAMPLE_RATE_HZ} Hz`, Number.isFinite);

export type SameDecoder = decoder.SameDecoder;
export const SameDecoder = checkedClass(decoder.SameDecoder, {
  options: fields({ sampleRateHz: audioRate, bursts: flag, build }, WITH_RATE),
});
