// A stand-in for rtl_tcp on loopback, written from the protocol's description.

import { once } from 'node:events';
import { createServer } from 'node:net';

const NAMES = { 1: 'centerHz', 2: 'rateHz', 3: 'manualGain', 4: 'gainTenths', 5: 'ppm' };

/** `serve(socket, settings)` is called once a client has tuned. `clients` holds each one's settings. */
export async function startRtlTcp(serve, greeting = 'RTL0\0\0\0\x05\0\0\0\x1d') {
  const clients = [];
  const sockets = new Set();
  const server = createServer((socket) => {
    sockets.add(socket);
    let unread = Buffer.alloc(0);
    const settings = {};
    socket.on('error', () => {}).write(greeting, 'latin1');
    socket.on('data', (bytes) => {
      for (unread = Buffer.concat([unread, bytes]); unread.length >= 5; unread = unread.subarray(5)) {
        settings[NAMES[unread[0]] ?? unread[0]] = unread.readInt32BE(1);
      }
      if (!settings.centerHz || !settings.rateHz || clients.includes(settings)) return;
      clients.push(settings);
      serve(socket, settings);
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => {
    for (const socket of sockets) socket.destroy();
    return once(server.close(), 'close');
  };
  return { address: `127.0.0.1:${server.address().port}`, clients, close };
}
