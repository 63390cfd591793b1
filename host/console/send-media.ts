// Sends a picture or a sound. Browsers seek in audio, and Safari plays it at all, only if ranges are served.

import type { FastifyReply } from 'fastify';

export function sendMedia(reply: FastifyReply, type: string, bytes: Uint8Array): FastifyReply {
  const whole = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const [, from, to] = /^bytes=(\d+)-(\d*)$/.exec(reply.request.headers.range ?? '') ?? [];
  const [first, last] = [Number(from), Math.min(to ? Number(to) : Infinity, whole.length - 1)];
  reply.type(type).header('accept-ranges', 'bytes');
  // A server may answer any range with the whole.
  if (!(first <= last)) return reply.send(whole);
  return reply
    .code(206)
    .header('content-range', `bytes ${first}-${last}/${whole.length}`)
    .send(whole.subarray(first, last + 1));
}
