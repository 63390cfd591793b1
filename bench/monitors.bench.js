// What six live 48 kHz monitors cost the process that listens to them, through arecord and PulseAudio cables.
// The peer is the least that Node can do: taking the same bytes from the same arecords and throwing them away.

import { spawn, spawnSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const SECONDS = 10;
const WARM_UP_SECONDS = 4;
const CABLES = ['a', 'b', 'c', 'd', 'e', 'f'];

function discard(device) {
  const args = `-q -D ${device} -t raw -f S16_LE -r 48000 --period-time=50000 --buffer-time=1000000`;
  spawn('arecord', args.split(' '), { stdio: ['ignore', 'pipe', 'ignore'] }).stdout.resume();
}

async function monitor(device, channelCount) {
  const { SameDecoder } = await import('../dist/core/decoder.js');
  const { startAudioInput } = await import('../dist/devices/input/start.js');
  const decoders = Array.from({ length: channelCount }, () => new SameDecoder({ sampleRateHz: 48_000 }));
  const onAudio = ({ channels }) => channels.map((samples, channel) => decoders[channel].push(samples));
  const onStatus = ({ reason }) => reason && console.error(reason);
  startAudioInput({ kind: 'device', device, channelCount }, { onAudio, onStatus });
}

const CASES = {
  'six pipes, thrown away': () => CABLES.map((cable) => discard(`${cable}_in`)),
  'six mono devices, decoded': () => CABLES.map((cable) => monitor(`${cable}_in`, 1)),
  'three stereo devices, decoded': () => CABLES.slice(3).map((cable) => monitor(`${cable}_in`, 2)),
};

async function measure(start) {
  await Promise.all(start());
  await sleep(1000 * WARM_UP_SECONDS);
  const before = process.cpuUsage();
  await sleep(1000 * SECONDS);
  const { user, system } = process.cpuUsage(before);
  console.log(JSON.stringify({ percent: (user + system) / SECONDS / 1e4, megabytes: process.memoryUsage().rss / 1e6 }));
  process.exit();
}

async function compare() {
  const { which } = await import('../test/support/needs.js');
  if (!which('pulseaudio') || !which('arecord')) return console.log('Skipped: needs pulseaudio and arecord.');
  const pulse = await (await import('../test/support/pulse.js')).startPulse(CABLES);
  const hiss = (cable) =>
    spawn('aplay', `-q -D ${cable}_out -t raw -f S16_LE -r 48000 -c 2 /dev/urandom`.split(' '), {
      env: pulse.env,
      stdio: 'ignore',
    });
  const players = CABLES.map(hiss);
  let floor;
  for (const name of Object.keys(CASES)) {
    const options = { env: pulse.env, stdio: ['ignore', 'pipe', 'inherit'] };
    const { percent, megabytes } = JSON.parse(
      spawnSync(process.execPath, [fileURLToPath(import.meta.url), name], options).stdout,
    );
    floor ??= percent;
    console.log(
      `${name.padEnd(30)} ${percent.toFixed(2)}% of a core (${(percent / floor).toFixed(1)}x), ${megabytes.toFixed(0)} MB`,
    );
  }
  for (const player of players) player.kill('SIGKILL');
  await pulse.stop();
}

await (CASES[process.argv[2]] ? measure(CASES[process.argv[2]]) : compare());
