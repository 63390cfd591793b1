// Has ffmpeg decode what is not read here. It is told the format and allowed one way in, a file or a pipe, so that
// nothing inside a recording can send it to another file or to the network.

import { spawn } from 'node:child_process';
import { realpathSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { ByteReader } from '../audio/byte-reader.js';
import type { Convert } from '../audio/open.js';
import { readWav } from '../audio/read-wav.js';
import type { AudioBlock, AudioStream } from '../audio/stream.js';
import { TocsinError } from '../errors.js';
import { streamSource } from './input/stream-source.js';
import { endOf, killOnAbort } from './program.js';

export const INSTALL_FFMPEG = 'Install it (sudo apt install ffmpeg, brew install ffmpeg or winget install ffmpeg).';

const FEED_BYTES = 1 << 16;
const MAX_LOG_CHARACTERS = 1 << 16;
/** Audio keeps its rate if it is one of these, and otherwise gets the nearest, since the core has limits. */
const RATES_HZ = '8000|11025|12000|16000|22050|24000|32000|44100|48000|88200|96000|176400|192000';
const TO_WAV =
  `-map 0:a:0 -map_metadata -1 -af aformat=sample_rates=${RATES_HZ} -c:a pcm_f32le -f wav -flush_packets 1`.split(' ');

/** The true path, since /dev/stdin and its like would mean something else to ffmpeg. */
function truePath(path: string): string | undefined {
  try {
    return realpathSync(path);
  } catch {
    return undefined;
  }
}

function inputArguments(path: string | undefined, seeks: boolean | undefined): string[] {
  if (path) return ['-protocol_whitelist', 'file', '-i', `file:${path}`];
  // ffmpeg keeps what has gone by in a temporary file of its own.
  if (seeks) return ['-protocol_whitelist', 'cache,pipe', '-read_ahead_limit', '-1', '-i', 'cache:pipe:0'];
  // A pipe may be live, and ffmpeg would study up to 7 s of it before giving any.
  return ['-protocol_whitelist', 'pipe', '-analyzeduration', '1000000', '-i', 'pipe:0'];
}

async function feed(reader: ByteReader, input: Writable): Promise<void> {
  while (input.writable) {
    const bytes = await reader.take(1, FEED_BYTES);
    if (!bytes.length) return;
    await new Promise((written) => input.write(bytes, written));
  }
}

interface Run {
  /** The format, and what to do if it cannot be read, for messages. */
  name: string;
  remedy: string;
  /** ffmpeg's arguments, up to and with the input. */
  input: string[];
  /** For its standard input. */
  reader?: ByteReader;
  signal?: AbortSignal;
}

function refusal({ name, remedy }: Run, log: string, summary: string): TocsinError {
  if (log.includes('matches no streams')) return new TocsinError(`It is ${name} with no sound track.`);
  const complaint = /\[(?:error|fatal)\] (?:\w+:\S.*: )?(.*)/.exec(log)?.[1] ?? summary;
  const cause = log.includes('moov atom not found')
    ? 'its index is missing, as when a recording or a copy is cut short'
    : // An address may hold a password.
      complaint.replace(/\b\w+:\/\/\S+/g, 'an address').replace(/[\p{Cc}\p{Cf}]/gu, ' ');
  return new TocsinError(`ffmpeg could not read it as ${name} (${cause.slice(0, 200)}). ${remedy}`);
}

/** Its progress is by the length that ffmpeg gives. */
export function runFfmpeg(run: Run): Omit<AudioStream, 'format'> {
  const { name, input, reader, signal } = run;
  const args = ['-nostdin', '-hide_banner', '-nostats', '-loglevel', 'level+info', ...input, ...TO_WAV, 'pipe:1'];
  const env = { ...process.env, AV_LOG_FORCE_NOCOLOR: '1', http_proxy: undefined };
  // Ctrl-C is for this process, which finishes what is under way. An orphan dies at its next write.
  const child = spawn('ffmpeg', args, { detached: process.platform !== 'win32', env });
  const ended = endOf(child);
  if (signal) killOnAbort(child, signal);
  let log = '';
  child.stderr.on('data', (bytes: Buffer) => {
    if (log.length < MAX_LOG_CHARACTERS) log += bytes.toString();
  });
  let closed = false;
  let inputFault: unknown;
  child.stdin.on('error', () => {});
  (reader ? feed(reader, child.stdin) : Promise.resolve())
    .catch((error) => (inputFault = error))
    .then(() => child.stdin.end());

  const close = () => {
    closed = true;
    child.kill('SIGKILL');
    child.stdin.destroy();
    child.stdout.destroy();
  };
  const explain = async () => {
    const { status, missing, summary } = await ended;
    if (closed) return;
    if (missing) throw new TocsinError(`It is ${name}, which needs ffmpeg. ${INSTALL_FFMPEG}`);
    if (inputFault) throw inputFault;
    if (status !== 0) throw refusal(run, log, summary);
  };
  const output = new ByteReader(streamSource(child.stdout, explain, close));
  let seconds = 0;
  async function* blocks(): AsyncGenerator<AudioBlock> {
    if (!(await output.peek(12)).length) return;
    for await (const block of readWav(output)) {
      seconds += (block.channels[0]?.length ?? 0) / block.sampleRateHz;
      yield block;
    }
  }
  const progress = () => {
    const clock = /Duration: (\d+):(\d+):([\d.]+)/.exec(log)?.slice(1);
    const wholeSeconds = clock?.reduce((sum, part) => 60 * sum + Number(part), 0);
    return wholeSeconds ? Math.min(1, seconds / wholeSeconds) : undefined;
  };
  return { blocks: blocks(), progress, close };
}

export const convertWithFfmpeg: Convert = async ({ name, demuxer, seeks }, reader, source) => {
  const path = source.path !== undefined && source.sizeBytes ? truePath(source.path) : undefined;
  const input = ['-f', demuxer, '-format_whitelist', demuxer, ...inputArguments(path, seeks)];
  const stream = runFfmpeg({ name, input, remedy: 'Copy or record it again.', reader: path ? undefined : reader });
  const close = () => {
    stream.close();
    source.close();
  };
  const fed = () => (source.sizeBytes ? Math.min(1, reader.position / source.sizeBytes) : undefined);
  return { format: demuxer, blocks: stream.blocks, progress: path ? stream.progress : fed, close };
};
