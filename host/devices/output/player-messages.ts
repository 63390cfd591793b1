// What passes between a device sink and its player process.

/** Playing starts this far ahead of the renderer, which is how late a live stream's next block may be. */
export const LEAD_SECONDS = 0.2;

/** Audio is an array a channel, or one for them all. */
export type ToPlayer = Float32Array[] | 'drop';

export interface PlayerReport {
  /** How many messages the player has acted on. */
  messages: number;
  /** Of the audio in those messages, what has not yet left the output. */
  queuedFrames: number;
  /** What has been rendered and so cannot be dropped, at most. */
  latencyFrames: number;
}

/** A report is sent only while the device's clock is moving. A string is the reason why the player gives up. */
export type FromPlayer = PlayerReport | string;
