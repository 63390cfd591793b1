// Runs inside a root: hands the samples in a file to the package's own player, and ends when they have been played.
// It does without the station's watchdog, which an emulator on a busy machine would trip.

import { fork } from 'node:child_process';
import { readFileSync } from 'node:fs';

const [file, rateHz] = process.argv.slice(2);
const player = fork('/usr/lib/tocsin/dist/devices/output/player.js', ['default', rateHz], {
  env: { ...process.env, JACK_NO_START_SERVER: '1' },
  serialization: 'advanced',
});
player.once('message', () => player.send([new Float32Array(new Uint8Array(readFileSync(file)).buffer)]));
player.on('message', (report) => {
  if (typeof report === 'string') throw new Error(report);
  if (report.messages && !report.queuedFrames) process.exit(0);
});
player.on('exit', (status, signal) => {
  throw new Error(`The player ended: ${signal ?? status}`);
});
