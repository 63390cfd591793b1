// Runs one input through the decoder, and tells the outputs what was heard.

import { type AudioBlock, type AudioStream, NO_AUDIO, type Samples } from '../../audio/stream.js';
import { TocsinError } from '../../errors.js';
import { MultiChannelDecoder } from '../../same/channels.js';
import type { Decoder, HeardEvent } from './heard.js';
import { type BoardInput, type Input, isRadio } from './input.js';
import { type InputResult, Witness, type WitnessOptions } from './outcome.js';

/** A stretch of one input with one rate and channel count: nearly always the whole of it. */
export interface Source {
  input: Input | BoardInput;
  /** A board has none, and its rate and channel count are 0. */
  stream?: AudioStream;
  sampleRateHz: number;
  channelCount: number;
  /** Where it starts in the input. Its events' offsets count from here. */
  startSeconds: number;
}

/** Outputs see what the filter turned away too, because any header ends the message before it. */
export interface Report {
  event: HeardEvent;
  wanted: boolean;
}

export interface Listener {
  /** The next audio, valid during the call alone, and what the decoder reported on taking it. */
  hear(reports: Report[], channels: Samples[]): void;
  end?(seconds: number): void;
}

export interface Output {
  open?(source: Source): Listener;
  /** After each input, even one that could not be opened. */
  finish?(input: Input | BoardInput, outcome: InputResult): void;
  /** After the last input. `signal` is aborted when the user wants the command to stop. */
  close?(signal: AbortSignal): Promise<void>;
}

/** Makes the judge for one source, which sees its events in order. */
export type Filter = () => (event: HeardEvent) => boolean;

export interface ListenOptions extends WitnessOptions {
  bursts: boolean;
  filter?: Filter;
  signal: AbortSignal;
}

/** A file never makes the event loop wait, so signals and children have to be given their turn. */
const TURN_EVERY_MS = 25;

/** Opens every output for a source, and passes events on to them with the filter's verdict. */
export function openOutputs(source: Source, outputs: Output[], filter: Filter | undefined) {
  const listeners = outputs.flatMap((output) => output.open?.(source) ?? []);
  const isWanted = filter?.() ?? (() => true);
  return {
    hear(events: HeardEvent[], channels: Samples[]): void {
      const reports = events.map((event) => ({ event, wanted: isWanted(event) }));
      for (const listener of listeners) listener.hear(reports, channels);
    },
    end(seconds: number): void {
      for (const listener of listeners) listener.end?.(seconds);
    },
  };
}

async function startSource(source: Source, outputs: Output[], witness: Witness, options: ListenOptions) {
  const { build, bursts, filter } = options;
  const { stream, sampleRateHz, channelCount } = source;
  const decoder: Decoder = isRadio(stream)
    ? (await import('./stations.js')).stationsDecoder(stream, { sampleRateHz, build, bursts })
    : new MultiChannelDecoder({ sampleRateHz, channelCount, build, bursts });
  const listeners = openOutputs(source, outputs, filter);
  let frames = 0;
  const tell = (events: HeardEvent[], block?: AudioBlock) => {
    listeners.hear(events, block?.channels ?? []);
    witness.hear(events, block);
  };
  return {
    fits: (block: AudioBlock) => block.sampleRateHz === sampleRateHz && block.channels.length === channelCount,
    push(block: AudioBlock): void {
      frames += (block.channels[0] as Samples).length;
      tell(decoder.push(block.channels), block);
    },
    /** Returns where it ended in the input. */
    end(): number {
      tell(decoder.flush());
      listeners.end(frames / sampleRateHz);
      return source.startSeconds + frames / sampleRateHz;
    },
  };
}

/** Whatever was heard before a fault in the input is still reported. */
export async function listen(input: Input, outputs: Output[], options: ListenOptions): Promise<InputResult> {
  const stream = await input.open(options.signal);
  const warn = (message: string) => options.warn?.(`${input.label}: ${message}`);
  const witness = new Witness(stream, { ...options, warn });
  let current: Awaited<ReturnType<typeof startSource>> | undefined;
  let lastTurnMs = Date.now();
  try {
    for await (const block of stream.blocks) {
      if (!current?.fits(block)) {
        const shape = { sampleRateHz: block.sampleRateHz, channelCount: block.channels.length };
        current = await startSource(
          { input, stream, ...shape, startSeconds: current?.end() ?? 0 },
          outputs,
          witness,
          options,
        );
      }
      current.push(block);
      if (Math.abs(Date.now() - lastTurnMs) > TURN_EVERY_MS) {
        await new Promise(setImmediate);
        lastTurnMs = Date.now();
      }
      if (options.signal.aborted) break;
    }
  } finally {
    stream.close();
    current?.end();
  }
  if (!current) throw new TocsinError(NO_AUDIO);
  return witness.outcome;
}
