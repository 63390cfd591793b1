// Runs a station on files at full speed. The clock follows the samples, and no sound card, port, GPIO line or feed
// server is touched.

import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as turn } from 'node:timers/promises';
import type { AudioBlock, AudioStream } from '../audio/stream.js';
import { MAX_CAP_BYTES } from '../cap/limits.js';
import type { CapEntry } from '../cap/read.js';
import type { SinkConfig } from '../config/output.js';
import type { Config } from '../config/schema.js';
import type { Running, StatusListener } from '../devices/device.js';
import type { Feed, FeedOptions, FeedSource } from '../devices/feeds/feed.js';
import { runHook } from '../devices/hooks/run.js';
import type { AudioInput, AudioInputOptions } from '../devices/input/input.js';
import { openAudioInput } from '../devices/input/open.js';
import { openSource } from '../devices/open-source.js';
import { openFileSink } from '../devices/output/file-sink.js';
import type { AudioSink } from '../devices/output/output.js';
import { readAtMost } from '../devices/read-bytes.js';
import { openSdrInput } from '../devices/sdr/open.js';
import type { RadioStream, SdrInput } from '../devices/sdr/sdr.js';
import type { RunningSdr } from '../devices/sdr/start.js';
import { readText, type TextOptions } from '../devices/text-input.js';
import { TocsinError } from '../errors.js';
import { ClockedSink } from './air/clocked-sink.js';
import type { Devices } from './devices.js';
import type { Station } from './station.js';
import { SimulatedClock } from './time/clock.js';

interface Track extends AudioInputOptions {
  name: string;
  stream: AudioStream;
  blocks: AsyncIterator<AudioBlock>;
  block?: AudioBlock;
  frame: number;
  seconds: number;
}

const STEP_MS = 50;
/** Once the inputs have ended, while an alert waits. */
const WAITING_STEP_MS = 250;
/** And while only a notice or a hook does, which is waited for no longer than the limit. */
const OWING_STEP_MS = 5000;
const OWING_LIMIT_MS = 86_400_000;
/** Signals are noticed only when the event loop turns. */
const STEPS_PER_TURN = 2000;

/** Throws unless every input and output is a file. */
export function checkReplayable({ monitor, program, output, speaker, wea }: Config): void {
  const ends = [
    ...monitor.map((each) => [`the monitor ${each.name}`, each] as const),
    ['[program]', program?.monitor ? undefined : program],
    ['[output]', output],
    ['[speaker]', speaker],
    ['[wea.speaker]', wea?.speaker],
  ] as const;
  for (const [name, end] of ends) {
    if (end && !end.file)
      throw new TocsinError(`A replay works on files, and ${name} has none. Give it file = "NAME.wav".`);
  }
}

async function about<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw new TocsinError(`${name}: ${(error as Error).message}`);
  }
}

export class Replay implements Devices {
  readonly clock: SimulatedClock;
  // Real alerts of any age may be replayed; a Pi that knows nothing says 1970 or 2000.
  readonly clockFacts = { earliestMs: Date.UTC(2001, 0, 1), synchronizedMs: () => undefined };
  readonly isReplay = true;
  readonly runHook = runHook;
  /** Inputs are opened when the run begins, so that one which cannot be read is an error and not an alarm. */
  readonly #openings: (() => Promise<void>)[] = [];
  readonly #stopping = new AbortController();
  readonly #sinks = new Set<ClockedSink>();
  #tracks: Track[] = [];
  readonly #due: { atMs: number; deliver(): void }[] = [];
  #failure: string | undefined;

  constructor(startMs: number) {
    this.clock = new SimulatedClock(startMs);
  }

  async pause(ms: number): Promise<void> {
    this.clock.advance(ms);
    for (const sink of this.#sinks) sink.play();
  }

  startAudioInput(input: AudioInput, options: AudioInputOptions): Running {
    const name = input.kind === 'file' ? input.path : input.kind;
    return this.#openTrack(name, options, () => openAudioInput(input, this.#stopping.signal));
  }

  startSdrInput(input: SdrInput, options: AudioInputOptions): RunningSdr {
    let stream: RadioStream | undefined;
    const running = this.#openTrack('path' in input ? input.path : input.kind, options, async () => {
      stream = await openSdrInput(input, this.#stopping.signal);
      return stream;
    });
    return { ...running, levels: () => stream?.levels() ?? [] };
  }

  followText(path: string, listener: TextOptions): Running {
    return this.#open(path, () => readText(openSource(path === '-' ? 0 : path, this.#stopping.signal), listener));
  }

  /** Each alert in a folder arrives at its `sent` time, or at the start if that is past. */
  startFeed(source: FeedSource, { onEntry, onStatus, onNotice, trustAnchors }: FeedOptions): Feed {
    const pollNow = async () => {};
    if (source.kind !== 'folder') {
      onNotice?.('a replay polls no server: put the alerts in a folder feed');
      return { pollNow, stop: pollNow };
    }
    const running = this.#open(source.path, async () => {
      const found: { entry: CapEntry; path: string; sentMs: number }[] = [];
      const { readCap } = await import('../cap/read.js');
      for (const path of readdirSync(source.path)
        .sort()
        .filter((name) => !name.startsWith('.'))
        .map((name) => join(source.path, name))) {
        const bytes = statSync(path).isFile() && (await readAtMost(openSource(path), MAX_CAP_BYTES));
        const entries: CapEntry[] = bytes && !/\.(wav|mp3)$/i.test(path) ? readCap(bytes, { trustAnchors }) : [];
        for (const entry of entries)
          found.push({ entry, path, sentMs: entry.kind === 'alert' ? entry.alert.sentMs : 0 });
      }
      for (const { entry, path, sentMs } of found.sort((a, b) => a.sentMs - b.sentMs))
        this.at(sentMs, () => onEntry(entry, path));
      onStatus({ state: 'up' });
    });
    return { ...running, pollNow };
  }

  openSink(
    { file = '', rate_hz: sampleRateHz, channels: channelCount }: SinkConfig,
    onStatus: StatusListener,
  ): AudioSink {
    const listener: StatusListener = (status) => {
      if (status.state === 'lost') this.#failure ??= status.reason;
      onStatus(status);
    };
    const sink = new ClockedSink(
      openFileSink({ path: file, sampleRateHz, channelCount, paced: false, existing: 'replace', onStatus: listener }),
      this.clock,
    );
    this.#sinks.add(sink);
    return sink;
  }

  /** Has something happen when the clock reaches a time. The run lasts at least until then. */
  at(atMs: number, deliver: () => void): void {
    this.#due.splice(this.#due.findLastIndex((each) => each.atMs <= atMs) + 1, 0, { atMs, deliver });
  }

  /** Reads no further. What is on air still gets its EOM. */
  interrupt(): void {
    this.#stopping.abort();
  }

  /** Starts the station, and stops it when the inputs have ended and the queue is empty. */
  async run(station: Station): Promise<void> {
    await station.start();
    try {
      for (const open of this.#openings.splice(0)) await open();
      await turn();
      await this.#play(station);
    } finally {
      await station.stop();
      for (const { stream } of this.#tracks) stream.close();
    }
    if (this.#failure) throw new TocsinError(this.#failure);
  }

  async #play(station: Station): Promise<void> {
    let activeMs = 0;
    for (let steps = 1; !this.#stopping.signal.aborted && !this.#failure; steps++) {
      const { activity } = station;
      const nextMs = this.#due[0]?.atMs;
      const isQuiet = !this.#tracks.length && (activity === 'idle' || activity === 'owing');
      if (!isQuiet || nextMs !== undefined) activeMs = this.clock.steadyMs();
      else if (activity === 'idle' || this.clock.steadyMs() > activeMs + OWING_LIMIT_MS) return;
      let stepMs = this.#tracks.length || activity === 'busy' ? STEP_MS : WAITING_STEP_MS;
      const untilNextMs = Math.max((nextMs ?? Infinity) - this.clock.nowMs(), STEP_MS);
      // Quiet hours end on the minute.
      const restMs = activity === 'owing' ? OWING_STEP_MS - (this.clock.nowMs() % OWING_STEP_MS) : 30_000;
      if (isQuiet) stepMs = Math.min(untilNextMs, restMs);
      await this.#step(station, stepMs);
      if (steps % STEPS_PER_TURN === 0) await turn();
    }
  }

  async #step(station: Station, stepMs: number): Promise<void> {
    await this.pause(stepMs);
    for (const track of this.#tracks) {
      while (!this.#feed(track) && (await this.#refill(track)));
    }
    while ((this.#due[0]?.atMs ?? Infinity) <= this.clock.nowMs()) this.#due.shift()?.deliver();
    station.tick();
    for (let pending = station.pending; pending; pending = station.pending) await pending;
  }

  /** Gives the audio up to the present. Returns false if the block ran out first. */
  #feed(track: Track): boolean {
    const { block } = track;
    if (!block) return false;
    const { sampleRateHz, channels } = block;
    const wanted = Math.round((this.clock.steadyMs() / 1000 - track.seconds) * sampleRateHz);
    const count = Math.min(wanted, (channels[0]?.length ?? 0) - track.frame);
    if (count > 0) {
      track.onAudio({
        sampleRateHz,
        channels: channels.map((samples) => samples.subarray(track.frame, track.frame + count)),
      });
      track.frame += count;
      track.seconds += count / sampleRateHz;
    }
    return count >= wanted;
  }

  async #refill(track: Track): Promise<boolean> {
    const { done, value } = await about(track.name, () => track.blocks.next()).catch((error) => {
      if (this.#stopping.signal.aborted) return { done: true, value: undefined } as const;
      throw error;
    });
    [track.block, track.frame] = [value, 0];
    if (!done) return true;
    this.#tracks = this.#tracks.filter((each) => each !== track);
    track.stream.close();
    track.onStatus({ state: 'ended' });
    return false;
  }

  #openTrack(name: string, options: AudioInputOptions, open: () => Promise<AudioStream>): Running {
    return this.#open(name, async () => {
      const stream = await open();
      const blocks = stream.blocks[Symbol.asyncIterator]();
      this.#tracks.push({ ...options, name, stream, blocks, frame: 0, seconds: 0 });
      options.onStatus({ state: 'up' });
    });
  }

  #open(name: string, work: () => Promise<void>): Running {
    this.#openings.push(() => about(name, work));
    return { stop: async () => {} };
  }
}
