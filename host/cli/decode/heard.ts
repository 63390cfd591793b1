// What any of the command's decoders reports.

import type { Samples } from '../../audio/stream.js';
import type { ChannelLevel } from '../../core/radio.js';
import type { SerialEvent } from '../../devices/serial/serial.js';
import type { ChannelEvent } from '../../same/channels.js';

/** A radio adds the channel's frequency and level. A board knows nothing of the signal. */
export type HeardEvent = (ChannelEvent | (SerialEvent & { offset: number; endOffset: number; channel: number })) & {
  frequency?: number;
} & Partial<ChannelLevel>;

export interface Decoder {
  push(channels: Samples[]): HeardEvent[];
  flush(): HeardEvent[];
}
