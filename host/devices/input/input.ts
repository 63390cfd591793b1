// Audio inputs. `startAudioInput` (start.ts) pushes live audio forever; `openAudioInput` (open.ts) gives one stream
// to pull, which reads a file at full speed for a replay.

import type { AudioBlock, AudioStream } from '../../audio/stream.js';
import type { Running, StatusListener } from '../device.js';

/** Short enough for an EAN's relay to close within 300 ms of its header, and long enough to cost little. */
export const BLOCK_MS = 50;

export type AudioInput =
  /** An ALSA device, through arecord. Start one input for a device, and give each monitor its channel of the blocks. */
  | {
      kind: 'device';
      device: string;
      /** The default is 48000. */
      sampleRateHz?: number;
      /** The default is 1. */
      channelCount?: number;
      /** Called when the card has dropped audio that was not read in time. */
      onOverrun?(): void;
    }
  /**
   * A file, a named pipe, or `-` for standard input. Audio with no container is s16le mono at `rawRateHz` (22050).
   * Started live, a file is paced in real time and then ends; a named pipe waits for its next writer.
   */
  | { kind: 'file'; path: string; rawRateHz?: number }
  /** Mono little-endian PCM from a serial port. The default encoding is `s16`. */
  | { kind: 'serial'; path: string; baudRate: number; sampleRateHz: number; encoding?: 's16' | 'u8' }
  /**
   * An HTTP or HTTPS stream, a playlist or HLS. Audio with no container is refused without `rawRateHz`. A recording is
   * played once.
   */
  | { kind: 'url'; url: string; rawRateHz?: number };

export interface AudioInputOptions {
  /** About `BLOCK_MS` at a time, and never more than twice that. The arrays are reused after the call. */
  onAudio(block: AudioBlock): void;
  /** `up` comes just before the first block of each opening, which is the time to reset a decoder. */
  onStatus: StatusListener;
  /** With no audio for this long the input is lost. The default is 3 s for a device and 15 s for the rest. */
  stallMs?: number;
  /** Hand on in real time what a server sends far ahead, as it does HLS and recordings. */
  steady?: boolean;
  /** Asks a stream for its titles. */
  onTitle?(title: string): void;
}

export type StartAudioInput = (input: AudioInput, options: AudioInputOptions) => Running;

/** Fails with a TocsinError. Aborting `signal` ends any wait. A file's blocks can be many seconds long. */
export type OpenAudioInput = (input: AudioInput, signal: AbortSignal) => Promise<AudioStream>;
