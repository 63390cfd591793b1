// A serial cable made by socat: the product opens `path`, and the test is the device at the other end.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from './cli.js';
import { until } from './events.js';

/** `heard` is all that the product has sent, one character a byte. `stop` unplugs the cable and `start` plugs it in. */
export async function startPty(onData = () => {}) {
  const path = join(scratch(), 'tty');
  let socat;
  const cable = {
    path,
    heard: '',
    send: (bytes) => new Promise((sent) => socat.stdin.write(bytes, 'latin1', sent)),
    async start() {
      socat = spawn('socat', [`pty,raw,echo=0,link=${path}`, '-'], { stdio: ['pipe', 'pipe', 'ignore'] });
      socat.stdin.on('error', () => {});
      socat.stdout.setEncoding('latin1').on('data', (text) => {
        cable.heard += text;
        onData(text, cable);
      });
      await until(() => existsSync(path));
    },
    async stop() {
      rmSync(path, { force: true });
      if (socat.kill('SIGKILL')) await once(socat, 'exit');
      socat.stdin.destroy();
    },
  };
  await cable.start();
  return cable;
}
