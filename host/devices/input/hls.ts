// HTTP Live Streaming, whose pieces ffmpeg fetches itself. It may use the web and nothing else: no piece can be a file.

import type { AudioStream } from '../../audio/stream.js';
import { runFfmpeg } from '../ffmpeg.js';

const INPUT = [
  ...['-protocol_whitelist', 'http,https,tcp,tls,crypto', '-f', 'hls'],
  ...['-format_whitelist', 'hls,mpegts,mov,aac,mp3,ac3,eac3,webvtt', '-user_agent', 'tocsin'],
  // So that it ends by itself if this process is killed while the server is silent.
  ...['-rw_timeout', '30000000', '-analyzeduration', '1000000'],
];

export function openHls(address: string, signal: AbortSignal): AudioStream {
  const input = [...INPUT, '-i', new URL(address).href];
  const stream = runFfmpeg({ name: 'HLS', input, remedy: 'Check its address and the network.', signal });
  return { ...stream, format: 'hls', progress: () => undefined };
}
