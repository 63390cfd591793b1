// Captures from an ALSA device through arecord, which is cheap and exits when the device goes. Web Audio does neither.

import { spawn } from 'node:child_process';
import { ByteReader } from '../../audio/byte-reader.js';
import { readPcm } from '../../audio/pcm.js';
import { type AudioStream, MAX_CHANNELS } from '../../audio/stream.js';
import { checkSampleRate } from '../../core/load.js';
import { TocsinError } from '../../errors.js';
import { endOf, killOnAbort } from '../program.js';
import { LineSplitter } from '../serial/lines.js';
import { type AudioInput, BLOCK_MS } from './input.js';
import { polledSource } from './polled-source.js';

/** With the pipe's own buffer, this is how long the process may be held up before audio is lost. */
const BUFFER_MS = 1000;
/** Audio waits this long in the device at most, and then up to `BLOCK_MS` in the pipe. */
const PERIOD_MS = BLOCK_MS / 2;

const MAX_COMPLAINTS = 20;

/** arecord names a fault on one line, and then lists what the card can do, an item a line. */
const asOneLine = (lines: string[]): string =>
  lines
    .join('; ')
    .replaceAll(':; - ', ': ')
    .replaceAll('; - ', ', ')
    .replace(/[\p{Cc}\p{Cf}]/gu, ' ')
    .slice(0, 600);

export function openAlsa(input: AudioInput & { kind: 'device' }, signal: AbortSignal): AudioStream {
  const { device, sampleRateHz = 48_000, channelCount = 1 } = input;
  checkSampleRate(sampleRateHz);
  if (!Number.isInteger(channelCount) || channelCount < 1 || channelCount > MAX_CHANNELS) {
    throw new TocsinError(`A device cannot have ${channelCount} channels: use 1 to ${MAX_CHANNELS}.`);
  }
  // Raw, because arecord ends a WAV stream at 2 GB.
  const format = ['--file-type=raw', '--format=S16_LE', `--rate=${sampleRateHz}`, `--channels=${channelCount}`];
  const timing = [`--period-time=${PERIOD_MS * 1000}`, `--buffer-time=${BUFFER_MS * 1000}`];
  const child = spawn('arecord', [`--device=${device}`, ...format, ...timing], {
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...process.env, LC_ALL: 'C' },
    // Ctrl-C is for this process, which would otherwise log a lost device as it stops. An orphan dies at its next write.
    detached: true,
  });
  const ended = endOf(child);
  const close = () => {
    child.kill('SIGKILL');
    child.stdout.destroy();
  };
  killOnAbort(child, signal);
  // A card that lacks the rate records at another, with only a warning, and nothing would ever decode.
  let trueRate: string | undefined;
  const [lines, complaints] = [new LineSplitter(), [] as string[]];
  child.stderr.on('data', (bytes: Buffer) => {
    for (const line of lines.push(bytes)) {
      trueRate ??= /rate is not accurate.*got = (\d+)/.exec(line)?.[1];
      // It goes on recording after an overrun.
      if (/^overrun ?!!!/.test(line)) input.onOverrun?.();
      else if (!line.startsWith('Recording ') && complaints.push(line) > MAX_COMPLAINTS) complaints.shift();
    }
    if (trueRate) close();
  });
  const explain = async () => {
    const { missing, status, summary } = await ended;
    if (signal.aborted) return;
    if (missing) throw new TocsinError('arecord is not installed. Install the alsa-utils package.');
    if (trueRate) {
      throw new TocsinError(`${device} records at ${trueRate} Hz, not ${sampleRateHz}. Use that rate, or plughw.`);
    }
    const said = asOneLine([...complaints, lines.rest].filter((line) => line.trim()));
    const cause = status !== undefined && said ? `status ${status}: ${said}` : summary;
    const remedy = / non available/.test(said)
      ? 'Name the card with plughw in place of hw, which converts its format.'
      : 'Check its cable, and its name in tocsin devices.';
    throw new TocsinError(`Cannot record from ${device} (${cause}). ${remedy}`);
  };
  const reader = new ByteReader(polledSource(child.stdout, explain, close));
  const blocks = readPcm(reader, { encoding: 's16', sampleRateHz, channelCount }, Infinity);
  return { format: 'raw', blocks, progress: () => undefined, close };
}
