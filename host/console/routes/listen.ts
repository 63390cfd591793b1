// A monitor's audio, live. However many listen to it, the station is asked for it five times a second.

import { PassThrough } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import { table, text } from '../../config/fields.js';
import { needs } from '../guard.js';
import { checked, Refusal } from '../refusal.js';
import type { StationLink } from '../station-link.js';

interface Listener {
  monitor: string;
  /** The first audio begins the answer, and gives its rate. */
  sampleRateHz?: number;
  begin(sampleRateHz: number): void;
  stream: PassThrough;
}

const MONITOR = table({ monitor: text("a monitor's name, as in /api/status") });
const COLLECT_MS = 200;
const MAX_LISTENERS = 8;
/** A listener that falls further behind than this misses some. */
const MAX_WAITING_BYTES = 1 << 18;
const FIRST_AUDIO_MS = 5000;

export function listenRoutes(app: FastifyInstance, link: StationLink): void {
  const listeners = new Set<Listener>();
  let isRelaying = false;

  async function relay(): Promise<void> {
    for (isRelaying = true; listeners.size; await sleep(COLLECT_MS)) {
      for (const monitor of new Set([...listeners].map((each) => each.monitor))) {
        const { sampleRateHz, pieces } = await link.monitorAudio(monitor);
        const bytes = Buffer.concat(pieces.map((each) => Buffer.from(each.buffer, each.byteOffset, each.byteLength)));
        for (const listener of listeners) {
          const { stream } = listener;
          if (listener.monitor !== monitor || !bytes.length || stream.writableEnded) continue;
          if (!listener.sampleRateHz) listener.begin(sampleRateHz);
          listener.sampleRateHz ??= sampleRateHz;
          if (listener.sampleRateHz !== sampleRateHz) stream.end();
          else if (stream.writableLength < MAX_WAITING_BYTES) stream.write(bytes);
        }
      }
    }
    isRelaying = false;
  }

  app.get('/api/listen', { ...needs('read'), exposeHeadRoute: false }, async ({ query }, reply) => {
    const { monitor } = checked(MONITOR, query);
    if (!(await link.snapshot()).status.monitors.some(({ name }) => name === monitor))
      throw new Refusal(404, 'There is no such monitor. Use a name from /api/status.');
    if (reply.raw.destroyed) return reply;
    if (listeners.size >= MAX_LISTENERS)
      throw new Refusal(429, `${MAX_LISTENERS} are listening already. Stop one of them.`, { retryAfterSeconds: 5 });
    const stream = new PassThrough();
    const sampleRateHz = await new Promise<number>((begin) => {
      const listener = { monitor, begin, stream };
      listeners.add(listener);
      reply.raw.on('close', () => listeners.delete(listener));
      setTimeout(begin, FIRST_AUDIO_MS, 0);
      if (!isRelaying) void relay();
    });
    if (!sampleRateHz) throw new Refusal(409, `${monitor} gives no audio. Check its input.`);
    return reply.type('application/octet-stream').header('x-sample-rate', sampleRateHz).send(stream);
  });
}
