import * as assert from 'uvu/assert';
import { SameDecoder } from '../../dist/core/decoder.js';

/** All that a new decoder reports of `samples`, given to it in blocks of the sizes in `blocks`, round and round. */
export function hear(samples, sampleRateHz, { blocks = [samples.length], ...options } = {}) {
  const decoder = new SameDecoder({ sampleRateHz, ...options });
  const events = [];
  for (let at = 0, i = 0; at < samples.length; at += blocks[i++ % blocks.length]) {
    events.push(...decoder.push(samples.subarray(at, at + blocks[i % blocks.length])));
  }
  return [...events, ...decoder.flush()];
}

/** The headers and ends of message among `events`, as the command prints them. */
export const texts = (events) =>
  events.filter(({ type }) => type === 'header' || type === 'eom').map(({ header }) => header ?? 'NNNN');

export function near(actual, expected, tolerance) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected}`);
}
