import { SameDecoder } from '../../dist/core/decoder.js';
import { FmReceiver } from '../../dist/core/radio.js';
import { joinSamples } from '../../dist/core/samples.js';
import { texts } from './hear.js';

/**
 * Receives `bytes`, in blocks of the sizes in `blocks`, round and round. Gives each channel's audio, events and
 * messages. Each decoder gets its audio in pieces of `pieceSamples` at most.
 */
export function tuneIn(bytes, { blocks = [1 << 18], pieceSamples = 1 << 30, ...options }) {
  const receiver = new FmReceiver(options);
  const rateHz = receiver.audioRateHz;
  const channels = options.offsetsHz.map(() => ({
    decoder: new SameDecoder({ sampleRateHz: rateHz, bursts: true, build: options.build }),
    parts: [],
    events: [],
  }));
  const take = (samples, channel) => {
    const { decoder, parts, events } = channels[channel];
    parts.push(samples.slice());
    for (let at = 0; at < samples.length; at += pieceSamples) {
      events.push(...decoder.push(samples.subarray(at, at + pieceSamples)));
    }
  };
  for (let at = 0, i = 0; at < bytes.length; at += blocks[i++ % blocks.length]) {
    receiver.push(bytes.subarray(at, at + blocks[i % blocks.length])).forEach(take);
  }
  const levels = receiver.levels();
  receiver.flush().forEach(take);
  const events = channels.map(({ decoder, events }) => [...events, ...decoder.flush()]);
  return { audio: channels.map(({ parts }) => joinSamples(parts)), rateHz, levels, events, heard: events.map(texts) };
}
