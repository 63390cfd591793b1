// Opens any input that gives audio, once, as a stream to pull. A station keeps its inputs open in other ways.

import type { AudioStream } from '../audio/stream.js';
import type { CoreOptions } from '../core/load.js';
import type { AudioInput } from './input/input.js';
import { openAudioInput } from './input/open.js';
import { openSdrInput } from './sdr/open.js';
import type { SdrInput } from './sdr/sdr.js';
import { openUdpAudio, type UdpInput } from './sdr/udp.js';

export type AudioSource =
  { is: 'audio'; input: AudioInput } | { is: 'udp'; input: UdpInput } | { is: 'radio'; input: SdrInput };

export async function openInput(
  { is, input }: AudioSource,
  signal: AbortSignal,
  core?: CoreOptions,
): Promise<AudioStream> {
  if (is === 'radio') return openSdrInput(input, signal, core);
  return is === 'udp' ? openUdpAudio(input, signal) : openAudioInput(input, signal);
}
