// Runs one station through simulated days, decoding every second of a monitor, and watches its memory.
// Each day brings 12 alerts on air, 12 by CAP, 24 by WEA, and the loss of the monitor.

import { readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setImmediate as turn } from 'node:timers/promises';
import { readCap } from '../../dist/cap/read.js';
import { parseConfig } from '../../dist/config/load.js';
import { formatIssueTime } from '../../dist/same/time.js';
import { ClockedSink } from '../../dist/station/air/clocked-sink.js';
import { Replay } from '../../dist/station/replay.js';
import { Station } from '../../dist/station/station.js';
import { toInt16 } from '../../test/support/air.js';
import { resource } from '../../test/support/cap.js';
import { capNow } from '../../test/support/live-station.js';
import { voice } from '../../test/support/program.js';
import { Random } from '../../test/support/random.js';
import { header, Scene, START_MS, stage, wavOf } from '../../test/support/station.js';
import { pduOf } from '../../test/wea/support.js';

const RATE_HZ = 8000;
const MORE = '[wea]\n[weekly_test]\n[journal]\nkeep_days = 3\naudio_mb = 5\n[[hook]]\ncommand = ["stand-in"]';
/** Caches and the collector's heap settle in this time. */
const SETTLING_DAYS = 5;
const MAX_GROWTH_MB = { heap: 2, resident: 15 };

async function memoryMb() {
  for (let pass = 0; pass < 2; pass++) {
    globalThis.gc();
    await turn();
  }
  const { heapUsed, external, rss } = process.memoryUsage();
  return { heap: (heapUsed + external) / 2 ** 20, resident: rss / 2 ** 20 };
}

export async function runForDays(days, seed) {
  const random = new Random(seed);
  const configFile = stage({ monitors: { lp1: new Scene() }, cap: { alerts: [] }, more: MORE });
  const stop = async () => {};
  let [monitor, feed] = [];
  const devices = Object.assign(new Replay(START_MS), {
    startAudioInput(_, options) {
      monitor = options;
      return { stop };
    },
    startFeed(_, options) {
      feed = options;
      return { stop, pollNow: stop };
    },
    openSink({ rate_hz: sampleRateHz }, onStatus) {
      onStatus({ state: 'up' });
      return new ClockedSink({ sampleRateHz, write() {}, stop }, devices.clock);
    },
    runHook: async () => ({ ok: random.next() < 0.8, reason: 'by chance' }),
  });
  const station = new Station({
    config: parseConfig(readFileSync(configFile, 'utf8'), configFile),
    configFile,
    devices,
  });
  const faults = [];
  let sent = 0;
  station.on('entry', ({ event, code, source, reason }) => {
    if (event === 'sent' && code !== 'RWT') sent++;
    if (event === 'alarm' && source !== 'monitor:lp1') faults.push(reason);
  });
  await station.start();

  const play = async (samples) => {
    for (let at = 0; at < samples.length; ) {
      const block = samples.subarray(at, at + (station.activity === 'idle' ? 5 * RATE_HZ : RATE_HZ / 10));
      at += block.length;
      await devices.pause((1000 * block.length) / RATE_HZ);
      monitor.onAudio({ sampleRateHz: RATE_HZ, channels: [block] });
      station.tick();
      while (station.pending) await station.pending;
    }
  };
  const talk = toInt16(voice(60 * RATE_HZ, { rateHz: RATE_HZ, random }));
  const clip = resource({ derefUri: wavOf(new Scene().note(700, 5)).toString('base64') });
  const readings = [];
  for (let hour = 0; hour < 24 * days; hour++) {
    const nowMs = devices.clock.nowMs();
    if (hour % 24 === 5) monitor.onStatus({ state: 'lost', reason: 'unplugged' });
    station.weaInput({ type: 'pdu', pdu: pduOf({ serial: 0x4000 + 16 * (hour % 1024) }) });
    if (hour % 2) feed.onEntry(readCap(capNow({ identifier: `H${hour}`, nowMs, more: clip }))[0], 'soak');
    else {
      const text = header('SVR', { period: `0030-${formatIssueTime(new Date(nowMs))}` });
      await play(toInt16(new Scene(RATE_HZ).alert(text, { seconds: random.between(5, 40) }).render()));
    }
    while (devices.clock.nowMs() < START_MS + (hour + 1) * 3_600_000) {
      await play(talk);
      await turn();
    }
    if (hour % 24 < 23) continue;
    const { heap, resident } = await memoryMb();
    readings.push({ heap, resident });
    const journalMb = statSync(join(dirname(configFile), 'state/journal.db')).size / 2 ** 20;
    const figures = `heap ${heap.toFixed(1)} MB, resident ${resident.toFixed(0)} MB, journal ${journalMb.toFixed(1)} MB`;
    console.log(`Day ${readings.length}: ${sent} alerts sent, ${figures}`);
  }
  await station.stop();

  if (sent !== 24 * days) faults.push(`${sent} of ${24 * days} alerts were sent`);
  const settled = readings.slice(SETTLING_DAYS);
  for (const [name, limitMb] of settled.length >= 6 ? Object.entries(MAX_GROWTH_MB) : []) {
    const least = (some) => Math.min(...some.map((reading) => reading[name]));
    const growthMb = least(settled.slice(-3)) - least(settled.slice(0, 3));
    if (growthMb > limitMb) faults.push(`${name} memory grew by ${growthMb.toFixed(1)} MB`);
  }
  return faults;
}
