// Makes MP3 of live audio with ffmpeg, in a process of its own.

import { spawn } from 'node:child_process';
import type { Readable, Writable } from 'node:stream';
import { frameAt } from '../../audio/mpeg-frame.js';
import { TocsinError } from '../../errors.js';
import { INSTALL_FFMPEG } from '../ffmpeg.js';
import { endOf, killOnAbort } from '../program.js';

export interface Mp3Encoder {
  /** Takes interleaved 32-bit floats. */
  input: Writable;
  output: Readable;
  /** The length of what `output` has given. */
  encodedSeconds(): number;
  /** Rejects when ffmpeg ends. */
  ended: Promise<never>;
}

/** At a constant rate. ffmpeg's AAC sends next to nothing for silence, and players then lag by minutes. */
const TO_MP3 = '-c:a libmp3lame -write_xing 0 -id3v2_version 0 -f mp3 -flush_packets 1 pipe:1';

/** `output` flows from the next turn on, so take it at once. */
export function startMp3Encoder(
  { sampleRateHz, channelCount = 1, bitrateKbps }: { sampleRateHz: number; channelCount?: number; bitrateKbps: number },
  signal: AbortSignal,
): Mp3Encoder {
  const from = `-v error -probesize 32 -analyzeduration 1 -f f32le -ar ${sampleRateHz} -ac ${channelCount} -i pipe:0`;
  // Ctrl-C must leave it running, to carry the EOM of an alert that is cut short.
  const child = spawn('ffmpeg', `${from} -b:a ${bitrateKbps}k ${TO_MP3}`.split(' '), { detached: true });
  killOnAbort(child, signal);
  signal.addEventListener('abort', () => child.stdout.destroy());
  // The frames are counted, since the encoder may choose another bit rate than it was asked for.
  let seconds = 0;
  let rest: Buffer = Buffer.alloc(0);
  child.stdout.on('data', (bytes: Buffer) => {
    rest = Buffer.concat([rest, bytes]);
    while (rest.length >= 4) {
      const frame = frameAt(rest, 0);
      if (frame && frame.lengthBytes > rest.length) break;
      if (frame) seconds += (frame.sampleRateHz >= 32_000 ? 1152 : 576) / frame.sampleRateHz;
      rest = rest.subarray(frame?.lengthBytes ?? 1);
    }
  });
  const ended = endOf(child).then(({ missing, summary }) => {
    const cause = missing ? `needs ffmpeg. ${INSTALL_FFMPEG}` : `lost its encoder, ffmpeg (${summary}).`;
    throw new TocsinError(`The Icecast stream ${cause}`);
  });
  return { input: child.stdin.on('error', () => {}), output: child.stdout, encodedSeconds: () => seconds, ended };
}
