// Debian's Icecast on a loopback port, and a listener that asks for titles as a player does.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { until } from './alerts.js';
import { scratch } from './cli.js';
import { freePort } from './web-server.js';

export const PASSWORD = 'correct horse: battery';

export async function icecast() {
  const port = await freePort();
  const file = join(scratch(), 'icecast.xml');
  const owner = process.getuid() ? '' : '<changeowner><user>nobody</user><group>nogroup</group></changeowner>';
  writeFileSync(
    file,
    `<icecast>
      <hostname>127.0.0.1</hostname>
      <authentication><source-password>${PASSWORD}</source-password></authentication>
      <listen-socket><port>${port}</port><bind-address>127.0.0.1</bind-address></listen-socket>
      <paths><webroot>/usr/share/icecast2/web</webroot><adminroot>/usr/share/icecast2/admin</adminroot></paths>
      <logging><accesslog>-</accesslog><errorlog>-</errorlog></logging>
      <security><chroot>0</chroot>${owner}</security>
    </icecast>`,
  );
  let child;
  process.on('exit', () => child.kill('SIGKILL'));
  const url = `http://127.0.0.1:${port}`;
  const status = () => fetch(`${url}/status-json.xsl`).then((answer) => answer.json());
  const server = {
    url,
    async start() {
      child = spawn('icecast2', ['-c', file], { stdio: 'ignore' });
      await until(() => status().catch(() => false));
    },
    async stop() {
      if (child.kill('SIGKILL')) await once(child, 'exit');
    },
    signal: (name) => child.kill(name),
    /** Resolves with the server's account of its one source, once there is one. */
    async source() {
      let source;
      await until(async () => {
        source = (await status().catch(() => undefined))?.icestats.source;
        return source?.server_type;
      });
      return source;
    },
  };
  await server.start();
  return server;
}

/** `heard()` parts what has come so far into the audio and the titles within it. */
export async function listenTo(url) {
  const request = get(url, { headers: { 'icy-metadata': 1 } }).on('error', () => {});
  const [response] = await once(request, 'response');
  const step = Number(response.headers['icy-metaint']);
  const chunks = [];
  response.on('data', (chunk) => chunks.push(chunk)).on('error', () => {});
  return {
    heard() {
      const bytes = Buffer.concat(chunks);
      const [parts, titles] = [[], []];
      for (let at = 0; at < bytes.length; at += step + 1 + 16 * bytes[at + step]) {
        parts.push(bytes.subarray(at, at + step));
        const tag = bytes.subarray(at + step + 1, at + step + 1 + 16 * bytes[at + step]).toString('latin1');
        const title = /StreamTitle='(.+?)';/.exec(tag)?.[1];
        if (title && title !== titles.at(-1)) titles.push(title);
      }
      return { audio: Buffer.concat(parts), titles };
    },
    stop: async () => void request.destroy(),
  };
}
