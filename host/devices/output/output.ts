// Audio outputs: `openDeviceSink` (device-sink.ts) and `openFileSink` (file-sink.ts). Both return at once.

import type { Running, StatusListener } from '../device.js';

/** `stop` drops what is queued: wait for `queuedFrames` to reach 0 first, if it should be heard. */
export interface AudioSink extends Running {
  readonly sampleRateHz: number;
  /** After `drop`, at least this long passes between a write and its sound. */
  readonly startDelayMs?: number;
  /**
   * Copies any amount, to follow what is queued with no gap: left and right, or one array for every channel. While the
   * sink is lost, audio is thrown away.
   */
  write(...channels: [Float32Array, ...Float32Array[]]): void;
  /**
   * Frames written that have not yet left the output, its own latency included: the playback position is all that
   * was written, less this. It falls to 0 when the sink is lost, so that nothing waits on a dead device.
   */
  queuedFrames(): number;
  /** Forgets what is queued, for pre-emption. What is already in the device's buffer still counts as queued. */
  drop(): void;
  /**
   * For an output whose audio can be lost after it has left: whether all that has played has arrived. If it has not,
   * the sink is also reported lost. Never rejects.
   */
  confirm?(): Promise<boolean>;
}

export interface SinkOptions {
  sampleRateHz: number;
  /** 1, which is the default, or 2. */
  channelCount?: number;
  /** `lost` means that what was queued did not air. Audio written before the first status is kept. */
  onStatus: StatusListener;
}

export interface DeviceSinkOptions extends SinkOptions {
  /** As `aplay -L` names it, or `default`. */
  device: string;
}

export interface FileSinkOptions extends SinkOptions {
  /** A 16-bit WAV file, which is valid at every moment. It holds what was played, with no silence added. */
  path: string;
  /** Take audio in real time, as a device does. Otherwise it is written at once and nothing is ever queued. */
  paced: boolean;
  /** `append` continues an earlier run's file; one that cannot be continued is renamed, never overwritten. */
  existing: 'append' | 'replace';
}
