// Input levels: measured here for a few seconds, or read from the meters of the station that holds the inputs.

import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { pickChannel } from '../../audio/mixdown.js';
import { type AudioStream, toFloat32 } from '../../audio/stream.js';
import type { MonitorConfig } from '../../config/monitor.js';
import {
  channelName,
  frequenciesOf,
  groupMonitors,
  type MonitorSource,
  sourceOf,
} from '../../config/monitor-source.js';
import type { Config } from '../../config/schema.js';
import { isStandardInput } from '../../devices/input/open.js';
import { openInput } from '../../devices/open-input.js';
import { TocsinError } from '../../errors.js';
import type { MonitorStatus } from '../../station/hear/monitor.js';
import { counted } from '../print.js';
import { about, type Finding, failed, failedWith, ok, skipped, type Verdict, warning } from './finding.js';
import { judgeCarriers, measureRadio } from './radios.js';
import { LEFT_ALONE, type Neighbor } from './station.js';
import { suspectDriver } from './tuner.js';

interface Level {
  rmsDbfs: number;
  peakDbfs: number;
}

const CLIPPED_DBFS = -0.1;
const WEAK_PEAK_DBFS = -40;
const SILENCE_DBFS = -55;
const FLOOR_DBFS = -100;
const OPENING_MS = 10_000;
const POLL_MS = 100;
const CHECK_INPUT = 'Check the receiver, its cable and the input named in the config.';

const decibels = (power: number): number => Math.max(FLOOR_DBFS, 10 * Math.log10(power || 0));

function judge({ rmsDbfs, peakDbfs }: Level, input: Partial<MonitorConfig> = {}): Verdict {
  const reading = `${rmsDbfs.toFixed(0)} dBFS, with peaks of ${peakDbfs.toFixed(0)}`.replaceAll('-0', '0');
  if (rmsDbfs < (input.silence_dbfs ?? SILENCE_DBFS)) {
    const remedy = 'Check that the receiver is on and tuned, its volume, its cable and the capture level in alsamixer.';
    // With its silence alarm off, a receiver is meant to be squelched; and a recording may begin with a pause.
    return (input.silence_s === 0 || input.file ? warning : failed)(`it is silent: ${reading}`, remedy);
  }
  const aim = 'until the peaks are near -12 dBFS.';
  if (peakDbfs >= CLIPPED_DBFS) return warning(`it is clipping: ${reading}`, `Turn the receiver down ${aim}`);
  if (peakDbfs < WEAK_PEAK_DBFS) return warning(`it is weak: ${reading}`, `Turn the receiver up ${aim}`);
  return ok(reading);
}

class Meter {
  #count = 0;
  #sum = 0;
  #energy = 0;
  #peak = 0;

  add(samples: Float32Array): void {
    this.#count += samples.length;
    for (const sample of samples) {
      this.#sum += sample;
      this.#energy += sample * sample;
      this.#peak = Math.max(this.#peak, Math.abs(sample));
    }
  }

  /** Without the mean, since a dead input may sit at a steady offset. */
  level(): Level | undefined {
    if (!this.#count) return undefined;
    const power = Math.max(0, this.#energy / this.#count - (this.#sum / this.#count) ** 2);
    return { rmsDbfs: decibels(power), peakDbfs: decibels(this.#peak ** 2) };
  }
}

async function measureAudio(stream: AudioStream, inputs: MonitorConfig[], seconds: number): Promise<Finding[]> {
  const meters = inputs.map((input) => ({ input, meter: new Meter() }));
  let heardSeconds = 0;
  try {
    for await (const block of stream.blocks) {
      const wanted = Math.ceil((seconds - heardSeconds) * block.sampleRateHz);
      for (const { input, meter } of meters) {
        const samples = pickChannel(block, input.channel);
        if (samples) meter.add(toFloat32(samples.subarray(0, wanted)));
      }
      heardSeconds += (block.channels[0]?.length ?? 0) / block.sampleRateHz;
      if (heardSeconds >= seconds) break;
    }
  } finally {
    stream.close();
  }
  if (!heardSeconds) throw new TocsinError('it gave no audio');
  return meters.map(({ input, meter }) => {
    const level = meter.level();
    return about(
      input.name,
      level ? judge(level, input) : failed(`it has no channel ${input.channel}`, 'Set a lower channel.'),
    );
  });
}

/** All of `inputs` share the source. */
async function measure(source: MonitorSource, inputs: MonitorConfig[], seconds: number): Promise<Finding[]> {
  const { is, input } = source;
  const all = (verdict: Verdict) => inputs.map(({ name }) => about(name, verdict));
  if (is === 'board' || 'baudRate' in input) return all(skipped('a serial port is read only while the station runs'));
  const stopping = new AbortController();
  const timer = setTimeout(() => stopping.abort(), OPENING_MS + seconds * 1000);
  const { signal } = stopping;
  try {
    if ('path' in input && (isStandardInput(input.path) || statSync(input.path, { throwIfNoEntry: false })?.isFIFO()))
      return all(skipped('it is a pipe, and what is read from it is lost to the station'));
    if (is === 'radio') return await measureRadio(input, inputs, seconds, signal);
    return await measureAudio(await openInput(source, signal), inputs, seconds);
  } catch (error) {
    return all(failedWith(signal.aborted ? 'it gave no audio in time' : error, CHECK_INPUT));
  } finally {
    clearTimeout(timer);
    stopping.abort();
  }
}

function judgeReadings(readings: MonitorStatus[], input: MonitorConfig | undefined): Verdict {
  const last = readings.at(-1);
  if (last?.state === 'lost') return failedWith(last.reason, CHECK_INPUT);
  if (last?.state === 'ended') return failed('its input has ended', 'Give it a live input, and restart the station.');
  if (last?.state === 'up' && input && sourceOf([input]).is === 'board') return ok('the station has its port open');
  const channels = new Map(readings.flatMap(({ name, radio }) => (radio ? [[name, radio]] : [])));
  const carriers = channels.size ? judgeCarriers([...channels.values()]) : undefined;
  // A good carrier may still carry nothing.
  if (carriers && (carriers.status !== 'ok' || last?.state !== 'silent')) return carriers;
  const heard = readings.filter(({ levelDbfs }) => levelDbfs !== null);
  if (!heard.length) return skipped('the station has no audio from it to measure');
  const power = heard.reduce((sum, { levelDbfs }) => sum + 10 ** (Number(levelDbfs) / 10), 0) / heard.length;
  return judge(
    { rmsDbfs: decibels(power), peakDbfs: Math.max(...heard.map(({ peakDbfs }) => Number(peakDbfs))) },
    input,
  );
}

function judgeOverruns(count = 0): Verdict | undefined {
  if (!count) return undefined;
  return warning(
    `its sound card has dropped audio that was not read in time (${counted(count, 'overrun')})`,
    "Stop other busy programs, use fewer monitors, and check the machine's power supply.",
  );
}

async function readMeters(
  station: Neighbor & { is: 'running' },
  inputs: MonitorConfig[],
  seconds: number,
): Promise<Finding[]> {
  const readings: MonitorStatus[] = [];
  for (const untilMs = performance.now() + seconds * 1000; performance.now() < untilMs; await sleep(POLL_MS)) {
    readings.push(...(await station.ask()).monitors);
  }
  const owners = new Map(
    inputs.flatMap((input) => frequenciesOf(input).map((hz) => [channelName(input, hz), input.name])),
  );
  const ownerOf = ({ name }: { name: string }) => owners.get(name) ?? name;
  const names = new Set([...inputs, ...readings].map(ownerOf));
  const findings = [...names].map(async (name) => {
    const own = readings.filter((reading) => ownerOf(reading) === name);
    if (!own.length)
      return about(
        name,
        warning('the running station has no such monitor', 'Reload it: sudo systemctl reload tocsin.'),
      );
    const input = inputs.find((each) => each.name === name);
    const verdict = judgeReadings(own, input);
    const isDeafDongle = input?.rtl_sdr !== undefined && verdict.status !== 'ok';
    const more = isDeafDongle ? await suspectDriver(`${input.rtl_sdr}`) : judgeOverruns(own.at(-1)?.overruns);
    return [verdict, ...(more ? [more] : [])].map((each) => about(name, each));
  });
  return (await Promise.all(findings)).flat();
}

export async function checkLevels(
  { monitor, program }: Config,
  station: Neighbor,
  seconds: number,
): Promise<Finding[]> {
  if (station.is === 'running') return readMeters(station, monitor, seconds);
  const inputs: MonitorConfig[] = [
    ...monitor,
    ...(program && !program.monitor
      ? [{ ...program, name: 'program', silence_s: 1, silence_dbfs: SILENCE_DBFS, expect_tests: false }]
      : []),
  ];
  if (station.is === 'unknown') return inputs.map(({ name }) => about(name, skipped(LEFT_ALONE)));
  const findings = groupMonitors(inputs).map((group) => measure(sourceOf(group), group, seconds));
  return (await Promise.all(findings)).flat();
}
