// Opens any source of IQ once, as a stream of its channels' audio.

import type { IqStream } from '../../audio/iq-raw.js';
import type { AudioBlock } from '../../audio/stream.js';
import type { CoreOptions } from '../../core/load.js';
import { FmReceiver, type IqFormat } from '../../core/radio.js';
import { TocsinError } from '../../errors.js';
import { hintsInName, openIqFile } from './file.js';
import type { RadioStream, SdrInput, Tuning } from './sdr.js';
import { checkSdrInput, chooseBand, planReception } from './tuning.js';

type Opened = { iq: IqStream; tuning: Tuning & { format?: IqFormat } };

async function openIq(input: SdrInput, signal: AbortSignal): Promise<Opened> {
  if (input.kind === 'iq-serial')
    return { iq: await (await import('./serial.js')).openSerialIq(input, signal), tuning: input };
  if (input.kind !== 'iq-file') {
    // The dongle makes the correction in ppm, so the receiver must not make it again.
    const band = chooseBand(input);
    const iq =
      input.kind === 'rtl_tcp'
        ? await (await import('./rtl-tcp.js')).openRtlTcp({ ...input, ...band }, signal)
        : (await import('./rtl-sdr.js')).openRtlSdr({ ...input, ...band }, signal);
    return { iq, tuning: { ...band, format: 'u8' } };
  }
  const iq = await openIqFile(input.path, signal);
  const hints = hintsInName(input.path);
  const format = iq.format ?? input.format ?? hints.format;
  const sampleRateHz = iq.sampleRateHz ?? input.sampleRateHz ?? hints.sampleRateHz;
  // A recorder behind a converter states the wrong center, so here the user's word goes first.
  return { iq, tuning: { ...input, format, sampleRateHz, centerHz: input.centerHz ?? iq.centerHz ?? hints.centerHz } };
}

async function* demodulate(iq: IqStream, receiver: FmReceiver, signal: AbortSignal): AsyncGenerator<AudioBlock> {
  const sampleRateHz = receiver.audioRateHz;
  let isEmpty = true;
  for await (const bytes of iq.blocks) {
    isEmpty = false;
    const channels = receiver.push(bytes);
    if (channels[0]?.length) yield { sampleRateHz, channels };
  }
  if (signal.aborted) return;
  if (isEmpty) throw new TocsinError('It gave no IQ. Check the radio, or the program or copy that made it.');
  yield { sampleRateHz, channels: receiver.flush() };
}

/** Fails with a TocsinError. Aborting `signal` ends any wait. */
export async function openSdrInput(
  input: SdrInput,
  signal: AbortSignal,
  { build }: CoreOptions = {},
): Promise<RadioStream> {
  checkSdrInput(input);
  const { iq, tuning } = await openIq(input, signal);
  try {
    const plan = planReception(tuning);
    const receiver = new FmReceiver({ ...plan, build });
    return {
      format: 'iq',
      frequenciesHz: plan.frequenciesHz,
      blocks: demodulate(iq, receiver, signal),
      levels: () => receiver.levels(),
      tuner: iq.tuner,
      progress: iq.progress,
      close: iq.close,
    };
  } catch (error) {
    iq.close();
    throw error;
  }
}
