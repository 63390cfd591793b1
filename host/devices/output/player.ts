// The process behind a device sink: `node player.js DEVICE RATE CHANNELS`. It strings short buffers end to end on the audio
// clock, and reports how much is left.

import { setPriority } from 'node:os';
import type { AudioContext } from 'node-web-audio-api';
import { reasonOf } from '../device.js';
import { namesCard, withAlsaDefault } from './alsa-default.js';
import { FrameQueue } from './frame-queue.js';
import { type FromPlayer, LEAD_SECONDS, type ToPlayer } from './player-messages.js';

/** The library's default is short enough to break up on a busy machine. */
const DEVICE_BUFFER_SECONDS = 0.1;
/** How long this process may be held up with no gap in audio that it already has. */
const AHEAD_SECONDS = 2;
const PIECE_SECONDS = 0.5;
const BUSY_TICK_MS = 20;
const IDLE_TICK_MS = 100;
const RENDER_QUANTUM = 128;
/** A node's memory is mostly native, so the collector does not feel it and must be called. */
const NODES_PER_COLLECTION = 50;

const [device = 'default', rate, channels = '1'] = process.argv.slice(2);
const sampleRateHz = Number(rate);
const send = (message: FromPlayer, then = () => {}) => process.send?.(message, then);

async function openContext(): Promise<AudioContext> {
  const { AudioContext, mediaDevices } = (await import('node-web-audio-api')) as unknown as {
    AudioContext: new (options: object) => AudioContext;
    mediaDevices: MediaDevices;
  };
  const open = (sinkId = '') =>
    new AudioContext({ sinkId, sampleRate: sampleRateHz, latencyHint: DEVICE_BUFFER_SECONDS });
  if (device === 'default') return open();
  if (process.platform === 'linux' && namesCard(device)) return withAlsaDefault(device, open);
  const outputs = (await mediaDevices.enumerateDevices()).filter(({ kind }) => kind === 'audiooutput');
  const sinkId = outputs.find(({ label }) => label === device)?.deviceId;
  if (!sinkId) throw new Error('it is missing or in use');
  return open(sinkId);
}

function play(context: AudioContext): void {
  const queue = new FrameQueue(Number(channels));
  /** In frames of the audio clock. */
  let pieces: { start: number; end: number; node: AudioBufferSourceNode }[] = [];
  let nextFrame = 0;
  let messages = 0;
  let nodes = 0;
  let idleTimer: NodeJS.Timeout | undefined;
  const pieceFrames = Math.round(PIECE_SECONDS * sampleRateHz);
  let reportedFrame = 0;
  const renderedFrame = () => Math.round(context.currentTime * sampleRateHz);

  const schedule = () => {
    while (queue.frames) {
      const now = renderedFrame();
      if (nextFrame <= now)
        nextFrame = Math.ceil((now + LEAD_SECONDS * sampleRateHz) / RENDER_QUANTUM) * RENDER_QUANTUM;
      // Every waiting node slows the renderer, so small writes are gathered for as long as there is time.
      const horizonSeconds = queue.frames < pieceFrames ? PIECE_SECONDS : AHEAD_SECONDS;
      if (nextFrame > now + horizonSeconds * sampleRateHz) return;
      const frames = Math.min(pieceFrames, queue.frames);
      const buffer = context.createBuffer(Number(channels), frames, sampleRateHz);
      for (const [channel, samples] of queue.take(frames).entries()) buffer.copyToChannel(samples, channel);
      const node = context.createBufferSource();
      node.buffer = buffer;
      node.connect(context.destination);
      node.start(nextFrame / sampleRateHz);
      pieces.push({ start: nextFrame, end: nextFrame + frames, node });
      nextFrame += frames;
      if (++nodes % NODES_PER_COLLECTION === 0) globalThis.gc?.();
    }
  };

  const drop = () => {
    const now = renderedFrame();
    queue.clear();
    for (const piece of pieces) {
      if (piece.end > now) piece.node.disconnect();
      piece.end = Math.max(piece.start, Math.min(piece.end, now));
    }
    nextFrame = 0;
  };

  const tick = () => {
    schedule();
    const now = renderedFrame();
    // Through a sound server the latency reads 0. One more buffer makes the position late, never early: a relay that
    // opens early cuts off the EOM.
    const latencySeconds = Math.max(context.outputLatency, DEVICE_BUFFER_SECONDS) + DEVICE_BUFFER_SECONDS;
    const latencyFrames = Math.round(latencySeconds * sampleRateHz);
    const heard = now - latencyFrames;
    pieces = pieces.filter(({ start, end }) => end > Math.max(start, heard));
    const queuedFrames = pieces.reduce((sum, { start, end }) => sum + end - Math.max(start, heard), queue.frames);
    if (now > reportedFrame) send({ messages, queuedFrames, latencyFrames });
    reportedFrame = now;
    const timer = setTimeout(tick, queuedFrames ? BUSY_TICK_MS : IDLE_TICK_MS);
    idleTimer = queuedFrames ? undefined : timer;
  };

  process.on('message', (message: ToPlayer) => {
    messages++;
    if (message === 'drop') drop();
    else queue.push(message);
    if (!idleTimer) return;
    clearTimeout(idleTimer);
    tick();
  });
  tick();
}

try {
  setPriority(-10);
} catch {
  // Without the right to, it is only more likely to break up on a busy machine.
}
// An orderly exit can hang on a dead device, and sound must stop with the station.
const die = () => process.kill(process.pid, 'SIGKILL');
process.on('disconnect', die);
if (!process.connected) die();
openContext().then(play, (error) => send(reasonOf(error).split('\n')[0] ?? '', die));
