// Runs a radio live, forever.

import { fstatSync, statSync } from 'node:fs';
import type { AudioBlock } from '../../audio/stream.js';
import type { ChannelLevel } from '../../core/radio.js';
import { TocsinError } from '../../errors.js';
import type { Running } from '../device.js';
import type { AudioInputOptions } from '../input/input.js';
import { type Attempt, keepOpen } from '../input/keep-open.js';
import { isStandardInput } from '../input/open.js';
import { pump } from '../input/start.js';
import { openSdrInput } from './open.js';
import type { RadioStream, SdrInput } from './sdr.js';

export interface RunningSdr extends Running {
  /** One for each channel, or none while the radio is not open. */
  levels(): ChannelLevel[];
}

const REMEDIES = {
  'iq-file': 'Check the program that writes to the pipe.',
  'iq-serial': 'Check the board and its cable.',
  rtl_sdr: 'Check the dongle and its power.',
  rtl_tcp: 'Check the server, its dongle and the network.',
};

function isRecording(path: string): boolean {
  return Boolean((isStandardInput(path) ? fstatSync(0) : statSync(path, { throwIfNoEntry: false }))?.isFile());
}

/** As `startAudioInput`: a recording is paced in real time and then ends, and a named pipe waits for its next writer. */
export function startSdrInput(input: SdrInput, { onAudio, onStatus, stallMs = 10_000 }: AudioInputOptions): RunningSdr {
  const path = input.kind === 'iq-file' ? input.path : undefined;
  const once = path !== undefined && isStandardInput(path);
  const remedy = REMEDIES[input.kind];
  let stream: RadioStream | undefined;
  let playedFile = false;

  const use = async (attempt: Attempt) => {
    const paced = path !== undefined && isRecording(path);
    const take = (block: AudioBlock) => {
      playedFile = paced;
      onAudio(block);
    };
    stream = await openSdrInput(input, attempt.signal);
    await pump(stream, attempt, take, paced).finally(() => (stream = undefined));
    if (!paced && !once) throw new TocsinError(`The IQ has ended. ${remedy}`);
  };

  const { stop } = keepOpen(use, {
    onStatus,
    stall: { afterMs: stallMs, reason: `No IQ has come for ${stallMs / 1000} s. ${remedy}`, keep: path !== undefined },
    // Between two openings of a pipe, a writer would find no reader.
    maxRetryMs: path === undefined ? 2000 : 250,
    // A file that breaks off would otherwise play its alerts again and again.
    canRetry: () => !once && !playedFile,
  });
  return { stop, levels: () => stream?.levels() ?? [] };
}
