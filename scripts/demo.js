// `npm start`: a demonstration station. It hears a practice alert through noise on a simulated monitor, explains it,
// and relays it into a file that is then thrown away. Then it runs on with its console, unless given --once. It uses
// no hardware or sound, and listens on loopback only.

import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { entryPrinter } from '../dist/cli/station/print.js';
import { parseConfig } from '../dist/config/load.js';
import { WebConsole } from '../dist/console/part.js';
import { SameDecoder } from '../dist/core/decoder.js';
import { readAudioFile } from '../dist/devices/read-audio-file.js';
import { replaceFile } from '../dist/devices/replace-file.js';
import { writeWav } from '../dist/devices/write-wav.js';
import { realDevices } from '../dist/station/devices.js';
import { Replay } from '../dist/station/replay.js';
import { Station } from '../dist/station/station.js';
import { COUNTY, easAlert, hiss, RATE_HZ, Radio, weaAlert } from './demo-alerts.js';

const PORT = 8520;
/** The first alert is heard and aired at full speed, on a clock that must end up behind the real one. */
const HEAD_START_MS = 90_000;

const BASE = `[station]
id = "DEMO"
locations = ["${COUNTY}"]

[[monitor]]
name = "weather-radio"
file = "monitor.wav"

[output]
file = "air.wav"
rate_hz = ${RATE_HZ}

[[rule]]
events = ["DMO"]
`;

const liveConfig = (port) => `${BASE}action = "delay"  # try "relay" or "hold"
delay_s = 20

[[feed]]
name = "cap-inbox"
kind = "folder"
path = "inbox"
poll_s = 0.5

[wea]
position = [41.37, -83.65]
options = { localTest = "on" }

[console]
listen = "127.0.0.1:${port}"
`;

const folder = mkdtempSync(join(tmpdir(), 'tocsin-demo-'));
const configFile = join(folder, 'tocsin.toml');

async function open(toml, devices) {
  writeFileSync(configFile, toml);
  const station = new Station({ config: parseConfig(toml, configFile), configFile, devices });
  station.on('entry', await entryPrinter(station, false));
  return station;
}

async function firstAlert() {
  const start = new Date(Date.now() - HEAD_START_MS);
  const noisy = easAlert(start, 0, 'nwr').map((sample) => sample + hiss(0.3));
  await writeWav(join(folder, 'monitor.wav'), noisy, RATE_HZ);
  console.log('A demonstration station hears a practice alert through noise. Nothing is played aloud.\n');
  const devices = new Replay(start.getTime());
  await devices.run(await open(`${BASE}action = "relay"`, devices));

  const { samples, sampleRateHz } = await readAudioFile(join(folder, 'air.wav'));
  const decoder = new SameDecoder({ sampleRateHz });
  console.log(`\nA receiver downstream would hear ${(samples.length / sampleRateHz).toFixed(1)} s of audio, holding:`);
  for (const { type, header } of [...decoder.push(samples), ...decoder.flush()]) {
    console.log(`  ${{ header, tone: 'the attention signal', eom: 'NNNN' }[type]}`);
  }
  console.log('\nFor a station of your own, run npx tocsin setup in this folder. It asks five questions in a browser.');
}

/** The usual port, or 0 for any. */
function choosePort() {
  const probe = createServer();
  return new Promise((resolve) =>
    probe.on('error', () => resolve(0)).listen(PORT, '127.0.0.1', () => probe.close(() => resolve(PORT))),
  );
}

async function serve(stopping) {
  console.log('The station now runs on, so that you can inject alerts from its console. Ctrl-C ends it.\n');
  mkdirSync(join(folder, 'inbox'));
  const radio = new Radio();
  const real = await realDevices();
  const station = await open(liveConfig(await choosePort()), {
    ...real,
    startAudioInput: radio.start,
    // Whatever is typed into its settings, the demonstration stays silent and closes no relay.
    openSink: (sink, onStatus) => real.openSink({ ...sink, file: sink.file ?? join(folder, 'air.wav') }, onStatus),
    openGpioOutput: undefined,
    clockFacts: { ...real.clockFacts, synchronizedMs: () => undefined },
  });
  const counts = { eas: 1, wea: 0 };
  async function demonstrate(kind) {
    const number = counts[kind]++;
    if (kind === 'eas') radio.send(easAlert(new Date(), number, 'none'));
    else await replaceFile(join(folder, 'inbox', `${number}.xml`), await weaAlert(new Date(), number));
  }
  station.add(new WebConsole(station, { tell: (message) => console.log(`\n${message}\n`), demonstrate }));
  await station.start();
  await stopping;
  await station.stop();
}

// Standard input is left alone, so this runs the same with or without a terminal.
const stopping = new Promise((resolve) => {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
  process.stdout.on('error', resolve);
});
try {
  await firstAlert();
  if (!process.argv.includes('--once')) await serve(stopping);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
