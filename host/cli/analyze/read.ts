// Reads a recording, or a part of one, into memory with its channels kept apart.

import { Excerpt } from '../../audio/excerpt.js';
import { type AudioStream, NO_AUDIO } from '../../audio/stream.js';
import { TocsinError } from '../../errors.js';
import { MAX_SAMPLES, type Recording } from '../../lab/analyze.js';

/** After this many samples, a file's size tells its length well enough to refuse one that is far too long. */
const SAMPLES_TO_JUDGE = 4e6;
const FAR_TOO_LONG = 1.25 * MAX_SAMPLES;

function tooLong(sampleRateHz: number, channelCount: number): TocsinError {
  const seconds = Math.floor(MAX_SAMPLES / channelCount / sampleRateHz);
  return new TocsinError(
    `It is too long: ${seconds} s of such audio can be analyzed at once. ` +
      'Choose a part with --from and --to; `tocsin decode --json` gives the offset of each alert.',
  );
}

export async function readRecording(stream: AudioStream, fromSeconds: number, toSeconds: number): Promise<Recording> {
  const excerpt = new Excerpt(fromSeconds, toSeconds);
  try {
    for await (const block of stream.blocks) {
      excerpt.add(block);
      const { seconds, sampleCount, sampleRateHz, channelCount } = excerpt;
      if (seconds >= toSeconds) break;
      // Compressed silence takes no room, so only PCM's length follows from its size.
      const share = stream.format === 'wav' || stream.format === 'raw' ? stream.progress() : undefined;
      const expected =
        share && sampleCount > SAMPLES_TO_JUDGE
          ? (Math.min(toSeconds, seconds / share) - fromSeconds) * sampleRateHz * channelCount
          : 0;
      if (sampleCount > MAX_SAMPLES || expected > FAR_TOO_LONG) throw tooLong(sampleRateHz, channelCount);
    }
  } finally {
    stream.close();
  }
  const { seconds, sampleCount } = excerpt;
  if (!seconds) throw new TocsinError(NO_AUDIO);
  if (!sampleCount)
    throw new TocsinError(`It has no audio there: it lasts ${seconds.toFixed(2)} s. Give an earlier --from.`);
  return excerpt.join();
}
