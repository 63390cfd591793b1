// Reads a recording, or a part of one, into memory with its channels kept apart.

import { type AudioStream, CONVERT_HINT, NO_AUDIO, toFloat32 } from '../../audio/stream.js';
import { joinSamples } from '../../core/samples.js';
import { TocsinError } from '../../errors.js';
import { MAX_SAMPLES, type Recording } from '../../lab/analyze.js';

/** After this many samples, a file's size tells its length well enough to refuse one that is far too long. */
const SAMPLES_TO_JUDGE = 4e6;
const FAR_TOO_LONG = 1.25 * MAX_SAMPLES;

function tooLong(sampleRateHz: number, channelCount: number): TocsinError {
  const seconds = Math.floor(MAX_SAMPLES / channelCount / sampleRateHz);
  return new TocsinError(
    `It is too long: ${seconds} s of such audio can be analysed at once. ` +
      'Choose a part with --from and --to; `tocsin decode --json` gives the offset of each alert.',
  );
}

export async function readRecording(stream: AudioStream, fromSeconds: number, toSeconds: number): Promise<Recording> {
  let sampleRateHz = 0;
  let parts: Float32Array[][] = [];
  let seconds = 0;
  let kept = 0;
  try {
    for await (const block of stream.blocks) {
      const frameAt = (time: number) => Math.max(0, Math.round((time - seconds) * block.sampleRateHz));
      const channels = block.channels.map((samples) =>
        toFloat32(samples.slice(frameAt(fromSeconds), frameAt(toSeconds))),
      );
      const frames = channels[0]?.length ?? 0;
      if (frames) {
        if (!sampleRateHz) [sampleRateHz, parts] = [block.sampleRateHz, channels.map(() => [])];
        if (block.sampleRateHz !== sampleRateHz || channels.length !== parts.length) {
          throw new TocsinError(
            `Its rate or channel count changes at ${seconds.toFixed(2)} s. Choose a part with --from and --to. Or: ${CONVERT_HINT}`,
          );
        }
        for (const [channel, samples] of channels.entries()) parts[channel]?.push(samples);
        kept += frames * channels.length;
      }
      seconds += (block.channels[0]?.length ?? 0) / block.sampleRateHz;
      if (seconds >= toSeconds) break;
      // Compressed silence takes no room, so only PCM's length follows from its size.
      const share = stream.format === 'wav' || stream.format === 'raw' ? stream.progress() : undefined;
      const expected =
        share && kept > SAMPLES_TO_JUDGE
          ? (Math.min(toSeconds, seconds / share) - fromSeconds) * sampleRateHz * parts.length
          : 0;
      if (kept > MAX_SAMPLES || expected > FAR_TOO_LONG) throw tooLong(sampleRateHz, parts.length);
    }
  } finally {
    stream.close();
  }
  if (!seconds) throw new TocsinError(NO_AUDIO);
  if (!kept) throw new TocsinError(`It has no audio there: it lasts ${seconds.toFixed(2)} s. Give an earlier --from.`);
  return { sampleRateHz, channels: parts.map((blocks) => joinSamples(blocks.splice(0))) };
}
