// SHOUTcast 1, and the receivers that copy it, answer `ICY 200 OK` where HTTP has its version. Node refuses that.

import type { Socket } from 'node:net';

const MAX_HEAD_BYTES = 16_384;

/** Turns such an answer into HTTP as it arrives. Its headers are dropped: they are seldom well-formed, and not needed. */
export function acceptIcy(socket: Socket): void {
  const push = socket.push;
  let held = Buffer.alloc(0);
  const release = (bytes: Buffer) => {
    socket.push = push;
    return socket.push(bytes);
  };
  socket.push = (chunk: Buffer | null) => {
    if (!chunk) return push.call(socket, null);
    held = Buffer.concat([held, chunk]);
    const head = held.toString('latin1', 0, MAX_HEAD_BYTES);
    if (!'ICY '.startsWith(head.slice(0, 4))) return release(held);
    const [whole, status] = /^ICY (\d{3}).*?\n\r?\n/s.exec(head) ?? [];
    if (!whole) return head.length < MAX_HEAD_BYTES || release(held);
    return release(Buffer.concat([Buffer.from(`HTTP/1.0 ${status} ICY\r\n\r\n`), held.subarray(whole.length)]));
  };
}
