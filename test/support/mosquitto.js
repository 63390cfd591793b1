// Debian's Mosquitto on a loopback port, with TLS, passwords and the access list that docs/fleet.md gives.

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { until } from './alerts.js';
import { scratch } from './cli.js';
import { freePort } from './web-server.js';

export const PASSWORD = 'correct horse battery';

const ACCESS = `user admin
topic readwrite #
user report
topic read tocsin/#
pattern write tocsin/%u/#
`;

/** Writes NAME.pem and NAME.key, self-signed for 127.0.0.1. */
export function certificate(folder, name) {
  const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=${name}`;
  const files = `-addext subjectAltName=IP:127.0.0.1 -out ${name}.pem -keyout ${name}.key`;
  execFileSync('openssl', `${request} ${files}`.split(' '), { cwd: folder, stdio: 'ignore' });
  return join(folder, `${name}.pem`);
}

/** It saves nothing, so a restart forgets every message. Each of `users` may write as the unit of that name. */
export async function mosquitto(users = [], more = () => '') {
  const folder = scratch();
  const port = await freePort();
  const ca = certificate(folder, 'broker');
  const logins = ['admin', 'report', ...users].map((user) => `${user}:${PASSWORD}\n`);
  writeFileSync(join(folder, 'passwords'), logins.join(''), { mode: 0o600 });
  execFileSync('mosquitto_passwd', ['-U', 'passwords'], { cwd: folder });
  writeFileSync(join(folder, 'access'), ACCESS, { mode: 0o600 });
  const settings = [
    // Started by root, it would change to a user who cannot read these. Started by another, it ignores the line.
    'user root\npassword_file passwords\nacl_file access\nlog_type all',
    `listener ${port} 127.0.0.1\ncertfile broker.pem\nkeyfile broker.key\n${more(folder)}\n`,
  ];
  writeFileSync(join(folder, 'mosquitto.conf'), settings.join('\n'));
  let child;
  process.on('exit', () => child.kill('SIGKILL'));
  const broker = {
    url: `mqtts://127.0.0.1:${port}`,
    folder,
    ca,
    log: '',
    access: (username) => ({ url: broker.url, username, password: PASSWORD, tls_ca: ca }),
    /** For mosquitto_pub and mosquitto_sub. */
    clientFlags: ['-h', '127.0.0.1', '-p', `${port}`, '--cafile', ca, '-u', 'admin', '-P', PASSWORD, '-V', '5'],
    async start() {
      const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };
      broker.log = '';
      child = spawn('mosquitto', ['-c', 'mosquitto.conf'], { cwd: folder, env, stdio: ['ignore', 'ignore', 'pipe'] });
      child.stderr.on('data', (text) => {
        if (broker.log.length < 1 << 20) broker.log += text;
      });
      await until(() => / running/.test(broker.log) || child.exitCode !== null);
      if (child.exitCode !== null) throw new Error(broker.log);
    },
    async kill() {
      if (child.kill('SIGKILL')) await once(child, 'exit');
    },
    signal: (name) => child.kill(name),
  };
  await broker.start();
  return broker;
}
