// Scenes for a station: audio from the independent SAME generator, a replay in this process, and multimon-ng's word
// on what aired.

import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseConfig } from '../../dist/config/load.js';
import { Replay } from '../../dist/station/replay.js';
import { Station } from '../../dist/station/station.js';
import { Air, toInt16 } from './air.js';
import { wav } from './audio-files.js';
import { scratch } from './cli.js';
import { Random } from './random.js';
import { sine } from './spectrum.js';

export const START = '2026-06-08T18:30:00Z';
export const START_MS = Date.parse(START);
/** multimon-ng's own rate. */
export const AIR_HZ = 22_050;
export const MONITOR_HZ = 11_025;
export const RELAY_ALL = '[[rule]]\nevents = ["*"]\naction = "relay"\n';

export const header = (event, { org = 'WXR', places = '039173', period = '0030-1591829', from = 'KCLE/NWS' } = {}) =>
  `ZCZC-${org}-${event}-${places}+${period}-${from}-`;
export const relayed = (text) => `${text.slice(0, -9)}WXYZ/FM -`;

/** What a monitor hears. A message is a steady note, by which it can be found again. */
export class Scene extends Air {
  constructor(rateHz = MONITOR_HZ, seed = 1) {
    super(rateHz, new Random(seed));
    this.silence(0.5);
  }

  note(hz, seconds) {
    // A whole number of hertz repeats every second.
    const second = sine(hz, this.rateHz, this.rateHz, 0.5);
    for (let left = seconds; left > 0; left--) this.add(second.subarray(0, Math.round(left * this.rateHz)));
    return this;
  }

  opening(text, toneSeconds = 8) {
    this.send([text, text, text], { gapSeconds: 1 });
    return toneSeconds ? this.tones([853, 960], toneSeconds).silence(1) : this;
  }

  eom() {
    return this.silence(1).send(['NNNN', 'NNNN', 'NNNN'], { gapSeconds: 1 });
  }

  alert(text, { hz = 400, seconds = 2, toneSeconds = 8 } = {}) {
    return this.opening(text, toneSeconds).note(hz, seconds).eom();
  }

  /** Header and EOM only. */
  codes(text) {
    return this.opening(text, 0).eom();
  }
}

export const pcmOf = (samples) => Buffer.from(toInt16(samples).buffer);
export const wavOf = (scene) => wav(pcmOf(scene.render()), { rateHz: scene.rateHz });

/** Each header, and `NNNN` once for each run of EOM bursts. */
export function multimon(samples) {
  const input = Buffer.concat([
    Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength),
    Buffer.alloc(AIR_HZ),
  ]);
  const output = execFileSync('multimon-ng', ['-q', '-a', 'EAS', '-t', 'raw', '-'], { input, encoding: 'utf8' });
  const lines = [...output.matchAll(/^EAS: (.*)$/gm)].map(([, text]) => text);
  return lines.filter((line, index) => line !== lines[index - 1]);
}

export function readAir(path) {
  const bytes = new Uint8Array(existsSync(path) ? readFileSync(path).subarray(44) : 0);
  return new Int16Array(bytes.buffer, 0, bytes.length >> 1);
}

/** The start, in seconds, of each 50 ms in which one frequency has over `share` of the power. */
export function framesOf(samples, hz, share = 0.3, rateHz = AIR_HZ) {
  const size = Math.round(rateHz / 20);
  const feedback = 2 * Math.cos((2 * Math.PI * hz) / rateHz);
  const found = [];
  for (let at = 0; at + size <= samples.length; at += size) {
    let last = 0;
    let earlier = 0;
    let energy = 1e4;
    for (let n = at; n < at + size; n++) {
      const now = samples[n] + feedback * last - earlier;
      earlier = last;
      last = now;
      energy += samples[n] ** 2;
    }
    if ((2 * (last ** 2 + earlier ** 2 - feedback * last * earlier)) / size > share * energy) found.push(at / rateHz);
  }
  return found;
}

export const secondsOf = (...args) => framesOf(...args).length / 20;

/** The config's text. `station` and `output` are further keys, and `more` further tables. */
export function configOf({ monitors = {}, cap, station = '', output = '', rules = RELAY_ALL, more = '' }) {
  return [
    `[station]\nid = "WXYZ/FM"\nlocations = ["039173"]\ntime_zone = "America/New_York"\n${station}`,
    `[output]\nfile = "air.wav"\nrate_hz = ${AIR_HZ}\n${output}`,
    ...Object.keys(monitors).map((name) => `[[monitor]]\nname = "${name}"\nfile = "${name}.wav"`),
    ...(cap ? [`[[feed]]\nname = "inbox"\nkind = "folder"\npath = "inbox"\n${cap.settings ?? ''}`] : []),
    rules,
    more,
  ].join('\n');
}

/** Writes a scene's files, and returns the config's path. */
export function stage(options) {
  const { folder = scratch(), monitors = {}, cap, files = {} } = options;
  const all = {
    'tocsin.toml': options.toml ?? configOf(options),
    ...Object.fromEntries(Object.entries(monitors).map(([name, scene]) => [`${name}.wav`, wavOf(scene)])),
    ...Object.fromEntries((cap?.alerts ?? []).map((xml, index) => [`inbox/${index}.xml`, xml])),
    ...files,
  };
  if (cap) mkdirSync(join(folder, 'inbox'), { recursive: true });
  for (const [name, content] of Object.entries(all)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return join(folder, 'tocsin.toml');
}

/** `direct({ station, devices, at })` runs first; `at(seconds, action)` acts at a time in the replay. */
export async function replay(options) {
  const configFile = stage(options);
  const folder = dirname(configFile);
  const startMs = Date.parse(options.start ?? START);
  const devices = Object.assign(new Replay(startMs), options.devices);
  const station = new Station({
    config: parseConfig(readFileSync(configFile, 'utf8'), configFile),
    configFile,
    devices,
  });
  const entries = [];
  station.on('entry', (entry) => entries.push({ ...entry, seconds: (Date.parse(entry.time) - startMs) / 1000 }));
  options.direct?.({ station, devices, folder, at: (seconds, action) => devices.at(startMs + seconds * 1000, action) });
  await devices.run(station);
  const fault = entries.find(({ source }) => source === 'internal');
  if (fault) throw new Error(fault.reason);
  const samples = readAir(join(folder, 'air.wav'));
  const having = (event, source) =>
    entries.filter((entry) => entry.event === event && (!source || entry.source === source));
  return {
    folder,
    entries,
    samples,
    having,
    /** Of every entry of one kind. */
    codes: (event) => having(event).map(({ code }) => code),
    reasons: (event) =>
      having(event)
        .map(({ reason }) => reason)
        .join('\n'),
    heard: () => multimon(samples),
    /** multimon-ng's result as event codes, with a full stop for each EOM. */
    aired: () =>
      multimon(samples)
        .map((line) => (line === 'NNNN' ? '.' : line.slice(9, 12)))
        .join(' '),
  };
}
