// SHOUTcast's additions to HTTP, which Icecast and many receivers copy: its own answer, and titles within the audio.

import { isUtf8 } from 'node:buffer';
import type { Socket } from 'node:net';

const MAX_HEAD_BYTES = 16_384;

/**
 * Node refuses the answer `ICY 200 OK`, so this turns it into HTTP as it arrives. Its headers are seldom well-formed, and
 * only the spacing of the titles is kept.
 */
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
    const spacing = /^icy-metaint: ?\d+/im.exec(whole)?.[0].concat('\r\n') ?? '';
    return release(
      Buffer.concat([Buffer.from(`HTTP/1.0 ${status} ICY\r\n${spacing}\r\n`), held.subarray(whole.length)]),
    );
  };
}

function titleIn(tag: Buffer): string | undefined {
  const text = tag.toString(isUtf8(tag) ? 'utf8' : 'latin1');
  // A title may itself hold an apostrophe.
  return /^StreamTitle='(.*?)';(?=Stream|\w+='|\0|$)/s.exec(text)?.[1]?.trim();
}

/** After each `spacingBytes` of audio comes a byte, and then 16 times that many bytes of `StreamTitle='TITLE';`. */
export async function* withoutTitles(
  chunks: AsyncIterable<Buffer>,
  spacingBytes: number,
  onTitle: (title: string) => void,
): AsyncGenerator<Buffer> {
  let audioBytes = spacingBytes;
  let held: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    held = held.length ? Buffer.concat([held, chunk]) : chunk;
    while (held.length) {
      const length = audioBytes ? Math.min(audioBytes, held.length) : 1 + 16 * (held[0] as number);
      if (length > held.length) break;
      const part = held.subarray(0, length);
      held = held.subarray(length);
      if (audioBytes) yield part;
      const title = audioBytes ? undefined : titleIn(part.subarray(1));
      if (title !== undefined) onTitle(title);
      audioBytes = audioBytes ? audioBytes - length : spacingBytes;
    }
  }
}
