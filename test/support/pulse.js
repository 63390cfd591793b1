// Virtual sound cards: a private PulseAudio server whose null sinks are cables. Nothing reaches a loudspeaker.
// Tests that use it need 'pulseaudio', 'arecord' and 'aplay', and the package libasound2-plugins.

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from './cli.js';
import { until } from './events.js';

/**
 * For each cable NAME, what is played on the ALSA device `NAME_out` can be recorded from `NAME_in`; `default` is the
 * first cable. Give `env` to child processes, or assign it to `process.env`. `stop` unplugs every device, and `start`
 * plugs them in again.
 */
export async function startPulse(cables, { rateHz = 48_000 } = {}) {
  const home = scratch();
  const socket = join(home, 'pa.sock');
  const own = { HOME: home, XDG_RUNTIME_DIR: home, XDG_CONFIG_HOME: home, PULSE_SERVER: `unix:${socket}` };
  const env = { ...process.env, ...own, JACK_NO_START_SERVER: '1' };
  const pcm = (name, device) => `pcm.${name} { type pulse; device "${device}"; hint { show on; description "cable" } }`;
  const pcms = cables.flatMap((name) => [pcm(`${name}_in`, `${name}.monitor`), pcm(`${name}_out`, name)]);
  writeFileSync(
    join(home, '.asoundrc'),
    ['pcm.!default { type pulse }', 'ctl.!default { type pulse }', ...pcms, ''].join('\n'),
  );
  const modules = [
    ...cables.map((name) => `module-null-sink sink_name=${name} rate=${rateHz} norewinds=1`),
    `module-native-protocol-unix socket=${socket} auth-anonymous=1`,
  ];
  const flags = ['-n', '--daemonize=no', '--exit-idle-time=-1', '--disable-shm=yes', '--use-pid-file=no'];
  const raw = (device, channels) => ['-q', '-D', device, '-t', 'raw', '-f', 'S16_LE', '-r', rateHz, '-c', channels];
  let server;
  process.on('exit', () => server?.kill('SIGKILL'));

  const pulse = {
    env,
    async start() {
      rmSync(socket, { force: true });
      server = spawn('pulseaudio', [...flags, ...modules.flatMap((module) => ['-L', module])], {
        env,
        stdio: 'ignore',
      });
      await until(() => spawnSync('arecord', [...raw(`${cables[0]}_in`, 1), '-s', '1'], { env }).status === 0);
    },
    async stop() {
      if (server?.kill('SIGKILL')) await once(server, 'exit');
      server = undefined;
    },
    /** Plays s16le bytes into a cable with aplay, and resolves when they have been played. */
    async play(cable, bytes, channels = 1) {
      const player = spawn('aplay', raw(`${cable}_out`, channels), { env, stdio: ['pipe', 'ignore', 'inherit'] });
      player.stdin.on('error', () => {}).end(bytes);
      await once(player, 'exit');
    },
    /** Resolves once arecord is hearing a cable. `samples()` is all that it has heard, as an Int16Array. */
    async record(cable, channels = 1) {
      const args = [...raw(`${cable}_in`, channels), '--period-time=20000', '--buffer-time=1000000'];
      const recorder = spawn('arecord', args, { env, stdio: ['ignore', 'pipe', 'ignore'] });
      const chunks = [];
      recorder.stdout.on('data', (chunk) => chunks.push(chunk));
      await until(() => chunks.length);
      return {
        samples() {
          const bytes = new Uint8Array(Buffer.concat(chunks));
          return new Int16Array(bytes.buffer, 0, bytes.length >> 1);
        },
        stop: async () => void recorder.kill('SIGKILL'),
      };
    },
  };
  await pulse.start();
  return pulse;
}
