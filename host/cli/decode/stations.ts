// Decodes a radio's channels. Each is a station of its own, so what two of them both send is reported for both.

import type { Samples } from '../../audio/stream.js';
import { type DecoderOptions, SameDecoder } from '../../core/decoder.js';
import type { DecoderEvent } from '../../core/events.js';
import type { RadioStream } from '../../devices/sdr/sdr.js';
import type { Decoder, HeardEvent } from './heard.js';

export function stationsDecoder(radio: RadioStream, options: DecoderOptions): Decoder {
  const decoders = radio.frequenciesHz.map(() => new SameDecoder(options));
  const collect = (run: (decoder: SameDecoder, channel: number) => DecoderEvent[]): HeardEvent[] =>
    decoders.flatMap((decoder, channel) =>
      run(decoder, channel).map((event) => ({
        ...event,
        channel,
        frequency: radio.frequenciesHz[channel],
        ...radio.levels()[channel],
      })),
    );
  return {
    push: (channels) => collect((decoder, channel) => decoder.push(channels[channel] as Samples)),
    flush: () => collect((decoder) => decoder.flush()),
  };
}
