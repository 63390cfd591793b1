// How much of what was written to a socket has reached the other machine.

import { readFile } from 'node:fs/promises';
import type { Socket } from 'node:net';

const hex = (port = 0): string => port.toString(16).toUpperCase().padStart(4, '0');

/**
 * Linux lists each connection with the bytes that await an acknowledgment. On any other system this counts what the
 * system has taken. With TLS the count is a little low.
 */
export async function acknowledgedBytes(socket: Socket): Promise<number> {
  const takenBytes = socket.bytesWritten - socket.writableLength;
  const table = await readFile(`/proc/net/tcp${socket.localFamily === 'IPv6' ? 6 : ''}`, 'latin1').catch(() => '');
  const row = new RegExp(`:${hex(socket.localPort)} \\w+:${hex(socket.remotePort)} 01 (\\w+):`);
  return takenBytes - Number.parseInt(row.exec(table)?.[1] ?? '0', 16);
}
