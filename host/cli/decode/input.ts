// The inputs of `decode`: anything that can be opened as a stream of audio blocks, and decoder boards.

import { createRequire } from 'node:module';
import type { AudioStream } from '../../audio/stream.js';
import { openAnyAudio } from '../../devices/open-audio.js';
import { isTerminal, openSource } from '../../devices/open-source.js';
import type { RadioStream } from '../../devices/sdr/sdr.js';
import type { SerialInput } from '../../devices/serial/input.js';

const require = createRequire(import.meta.url);

export const DEFAULT_RAW_RATE_HZ = 22_050;

export interface Input {
  /** As the user gave it. */
  name: string;
  /** For messages. */
  label: string;
  isKeyboard?: boolean;
  /** Aborting `signal` ends the stream. */
  open(signal: AbortSignal): Promise<AudioStream>;
}

/** A board decodes for itself, and gives no audio. */
export interface BoardInput extends Omit<Input, 'open'> {
  board: SerialInput;
}

export const isRadio = (stream?: AudioStream): stream is RadioStream => stream?.format === 'iq';

/** Such a file with no signature is damaged. To decode it as raw noise and report no alert would hide that. */
const CONTAINER_NAME = /\.(wave?|og[ga]|flac|aiff?)$/i;

/**
 * The codecs' wrappers allocate for every frame. Over hours, V8 answers by enlarging its young generation and
 * collecting less often, and memory creeps up by 25 MB.
 */
function keepHeapSmall(): void {
  require('node:v8').setFlagsFromString('--semi-space-growth-factor=1');
}

/** A file, a named pipe, or `-` for standard input. */
export function fileInput(path: string, rateHz: number | undefined): Input {
  const standard = path === '-';
  const rates = { rawRateHz: rateHz, usualRateHz: CONTAINER_NAME.test(path) ? undefined : DEFAULT_RAW_RATE_HZ };
  return {
    name: path,
    label: standard ? 'standard input' : path,
    isKeyboard: standard && isTerminal(0),
    async open(signal) {
      const stream = await openAnyAudio(openSource(standard ? 0 : path, signal), rates);
      if (stream.format !== 'raw' && stream.format !== 'wav') keepHeapSmall();
      return stream;
    },
  };
}

/** Such a file would pass for raw audio, and seem to hold no alert. */
export const hasIqName = (path: string): boolean =>
  /\.(sigmf(-meta|-data)?|cu8|cs8|cs16|cf32|cfile)$|gqrx_[\d_]+_fc\.raw$/i.test(path);
