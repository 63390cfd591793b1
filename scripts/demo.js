// `npm start`: a demonstration station. It hears a practice alert through noise on a simulated monitor, explains it,
// and relays it into a file that is then thrown away. It uses no hardware, network or sound.

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { printEntry } from '../dist/cli/station/print.js';
import { SameDecoder } from '../dist/core/decoder.js';
import { readAudioFile } from '../dist/devices/audio/read.js';
import { writeWav } from '../dist/devices/audio/write-wav.js';
import { buildActivation } from '../dist/same/activation.js';
import { formatHeader } from '../dist/same/header.js';
import { formatIssueTime } from '../dist/same/time.js';
import { parseConfig } from '../dist/station/config/load.js';
import { Replay } from '../dist/station/replay.js';
import { Station } from '../dist/station/station.js';

const RATE_HZ = 22_050;
const CONFIG = `
[station]
id = "DEMO"
locations = ["039173"]

[[monitor]]
name = "weather-radio"
file = "monitor.wav"

[output]
file = "air.wav"
rate_hz = ${RATE_HZ}

[[rule]]
events = ["DMO"]
action = "relay"
`;

/** A practice alert whose message is a chime, under hiss. */
function noisyAlert(now) {
  const fields = { originator: 'WXR', event: 'DMO', locations: ['039173'], duration: '0030', station: 'KCLE/NWS' };
  const chime = Float32Array.from({ length: 4 * RATE_HZ }, (_, n) => {
    const seconds = n / RATE_HZ;
    return 0.4 * Math.exp(-(seconds % 1)) * Math.sin(2 * Math.PI * [659, 523, 587, 392][Math.floor(seconds)] * seconds);
  });
  const { samples } = buildActivation(formatHeader({ ...fields, issued: formatIssueTime(now) }), {
    sampleRateHz: RATE_HZ,
    levelDbfs: -10,
    tone: 'nwr',
    audio: { samples: chime, sampleRateHz: RATE_HZ },
  });
  return samples.map((sample) => sample + 0.3 * (Math.random() + Math.random() - 1));
}

const folder = mkdtempSync(join(tmpdir(), 'tocsin-demo-'));
try {
  const now = new Date();
  const configFile = join(folder, 'tocsin.toml');
  await writeWav(join(folder, 'monitor.wav'), noisyAlert(now), RATE_HZ);
  console.log('A demonstration station hears a practice alert through noise. Nothing is played aloud.\n');
  const devices = new Replay(now.getTime());
  const station = new Station({ config: parseConfig(CONFIG, configFile), configFile, devices });
  station.on('entry', (entry) => printEntry(entry, false));
  await devices.run(station);

  const { samples, sampleRateHz } = await readAudioFile(join(folder, 'air.wav'));
  const decoder = new SameDecoder({ sampleRateHz });
  console.log(`\nA receiver downstream would hear ${(samples.length / sampleRateHz).toFixed(1)} s of audio, holding:`);
  for (const { type, header } of [...decoder.push(samples), ...decoder.flush()]) {
    console.log(`  ${{ header, tone: 'the attention signal', eom: 'NNNN' }[type]}`);
  }
  console.log('\nFor a station of your own: npx tocsin init, then see docs/station.md.');
} finally {
  rmSync(folder, { recursive: true, force: true });
}
