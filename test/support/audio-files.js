// Makes audio files with other people's programs, and by hand where no program would write them.

import { execFileSync } from 'node:child_process';

const QUIET = { maxBuffer: 1 << 28, stdio: ['pipe', 'pipe', 'pipe'] };

/** Both return standard output. Arguments are split at spaces. */
export const sox = (args, input) => execFileSync('sox', ['-V1', '-R', ...args.split(' ')], { ...QUIET, input });
export const ffmpeg = (args, input) =>
  execFileSync('ffmpeg', ['-v', 'error', '-y', ...args.split(' ')], { ...QUIET, input });

/** Floats as s16le. Several channels are interleaved. */
export function toPcm(...channels) {
  const words = new Int16Array(channels[0].length * channels.length);
  for (const [channel, samples] of channels.entries()) {
    for (let i = 0; i < samples.length; i++) words[i * channels.length + channel] = Math.round(samples[i] * 32767);
  }
  return Buffer.from(words.buffer);
}

export function chunk(id, body, size = body.length) {
  const head = Buffer.from(`${id}....`, 'latin1');
  head.writeUInt32LE(size, 4);
  return Buffer.concat([head, Buffer.from(body)]);
}

export function formatChunk({ tag = 1, channels = 1, rateHz = 22_050, bits = 16 } = {}) {
  const body = Buffer.alloc(16);
  body.writeUInt16LE(tag, 0);
  body.writeUInt16LE(channels, 2);
  body.writeUInt32LE(rateHz, 4);
  body.writeUInt32LE(((rateHz * channels * bits) / 8) % 2 ** 32, 8);
  body.writeUInt16LE(((channels * bits) / 8) % 2 ** 16, 12);
  body.writeUInt16LE(bits, 14);
  return chunk('fmt ', body);
}

export const riff = (...chunks) => chunk('RIFF', Buffer.concat([Buffer.from('WAVE'), ...chunks]));

export const wav = (data, format) => riff(formatChunk(format), chunk('data', data));
