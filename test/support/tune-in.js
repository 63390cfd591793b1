import { FmReceiver } from '../../dist/core/radio.js';
import { joinSamples } from '../../dist/core/samples.js';
import { hear, texts } from './hear.js';

/** Receives `bytes`, in blocks of the sizes in `blocks`, round and round. Gives each channel's audio and messages. */
export function tuneIn(bytes, { blocks = [1 << 18], ...options }) {
  const receiver = new FmReceiver(options);
  const parts = [];
  for (let at = 0, i = 0; at < bytes.length; at += blocks[i++ % blocks.length]) {
    parts.push(receiver.push(bytes.subarray(at, at + blocks[i % blocks.length])).map((samples) => samples.slice()));
  }
  const levels = receiver.levels();
  parts.push(receiver.flush());
  const audio = levels.map((_, channel) => joinSamples(parts.map((part) => part[channel])));
  const rateHz = receiver.audioRateHz;
  return { audio, rateHz, levels, heard: audio.map((samples) => texts(hear(samples, rateHz))) };
}
