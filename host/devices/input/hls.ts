// HTTP Live Streaming, whose pieces ffmpeg fetches itself. It may use the web and nothing else: no piece can be a file.

import type { AudioBlock, AudioStream } from '../../audio/stream.js';
import { runFfmpeg } from '../ffmpeg.js';
import { runBriefly } from '../program.js';
import type { Played } from './played.js';

const INPUT = [
  ...['-protocol_whitelist', 'http,https,tcp,tls,crypto', '-f', 'hls'],
  ...['-format_whitelist', 'hls,mpegts,mov,aac,mp3,ac3,eac3,webvtt', '-user_agent', 'tocsin'],
  // So that it ends by itself if this process is killed while the server is silent.
  ...['-rw_timeout', '30000000', '-analyzeduration', '1000000'],
];

let anyNames: string[] | undefined;

/**
 * Most releases of ffmpeg refuse a piece whose name has no known extension, and the rest refuse the option that allows
 * it. The lists of protocols and formats above still hold.
 */
async function allowAnyNames(): Promise<string[]> {
  const help = await runBriefly('ffmpeg', ['-hide_banner', '-h', 'demuxer=hls'], 'ffmpeg').catch(() => undefined);
  if (help?.status === 0) anyNames = help.output.includes('-extension_picky') ? ['-extension_picky', '0'] : [];
  return anyNames ?? [];
}

export async function openHls(address: string, signal: AbortSignal, played?: Played): Promise<AudioStream> {
  const input = [...INPUT, ...(anyNames ?? (await allowAnyNames())), '-i', new URL(address).href];
  const stream = runFfmpeg({ name: 'HLS', input, remedy: 'Check its address and the network.', signal });
  async function* blocks(): AsyncGenerator<AudioBlock> {
    yield* stream.blocks;
    // ffmpeg knows the length of a recording, and not of a live stream.
    if (played && stream.progress() === undefined) played.mayBeLive = true;
  }
  return { ...stream, blocks: blocks(), format: 'hls', progress: () => undefined };
}
