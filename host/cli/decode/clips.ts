// Cuts each wanted message out of the audio, from the channel that it was heard on.
//
// A message ends at its end-of-message code, at the next header, at the end of the input, or when it has run too long.
// Reports lag their audio, so the start of a clip comes from a history.

import { History } from '../../audio/history.js';
import { MAX_BLOCK_FRAMES, toInt16 } from '../../audio/stream.js';
import { messageLimitSeconds } from '../../same/audio-cap.js';
import { parseHeader, type SameHeader } from '../../same/header.js';
import type { HeardEvent } from './heard.js';
import type { Listener, Source } from './listen.js';

export interface Clip {
  /** `samples` is valid during the call alone. */
  write(samples: Int16Array): void;
  /** `frames` is the clip's true length. More may have been written before its end was known. */
  close(frames: number): void;
}

/** `activation` runs from the first header burst through the first EOM burst; `message` is what lies between. */
export type Extent = 'activation' | 'message';

/** Three of the longest headers, their gaps, and the wait before a recovered header is reported. */
const LAG_SECONDS = 35;
const MARGIN_SECONDS = 0.05;
/** Besides the message: the third header burst, an attention signal of 25 s (47 CFR 11.31(c)), and pauses. */
const PRELUDE_SECONDS = 45;
const MAX_GAP_SECONDS = 2.5;
const BYTE_SECONDS = 8 * 0.00192;
const MAX_PREAMBLE_BYTES = 24;

type HeaderEvent = HeardEvent & { type: 'header' };

interface OpenClip {
  clip: Clip;
  header: HeaderEvent;
  /** All in samples from the start of the source. */
  start: number;
  written: number;
  limit: number;
  /** Nothing is written before this, while a third header burst may still come and move the start. */
  holdUntil: number;
}

export function cutClips(
  source: Source,
  extent: Extent,
  begin: (header: SameHeader, event: HeardEvent) => Clip | undefined,
): Listener {
  const toFrames = (seconds: number) => Math.max(0, Math.round(seconds * source.sampleRateHz));
  const histories = Array.from(
    { length: source.channelCount },
    () => new History(toFrames(LAG_SECONDS) + MAX_BLOCK_FRAMES),
  );
  const clips = new Map<number, OpenClip>();
  const historyOf = (channel: number) => histories[channel] as History;

  /** Returns how far the clip has got. */
  function writeUpTo(channel: number, open: OpenClip, frame: number): number {
    const end = Math.min(frame, open.limit, historyOf(channel).end);
    for (const samples of historyOf(channel).views(open.written, end)) open.clip.write(samples);
    open.written = Math.max(open.written, end);
    return end;
  }

  function finish(channel: number, frame: number): void {
    const open = clips.get(channel);
    clips.delete(channel);
    open?.clip.close(Math.max(0, writeUpTo(channel, open, frame) - open.start));
  }

  function startClip(channel: number, event: HeaderEvent): void {
    const header = parseHeader(event.header);
    const clip = header && begin(header, event);
    if (!header || !clip) return;
    // A board gives no audio, and some never say that a message has ended.
    if (!source.channelCount) return void clip.close(0);
    const from = extent === 'activation' ? event.offset - MARGIN_SECONDS : event.endOffset;
    const start = Math.max(toFrames(from), historyOf(channel).start);
    const burstSeconds = (MAX_PREAMBLE_BYTES + event.header.length) * BYTE_SECONDS;
    const holdUntil = extent === 'message' ? toFrames(event.endOffset + MAX_GAP_SECONDS + burstSeconds + 0.25) : 0;
    const limit = toFrames(event.endOffset + PRELUDE_SECONDS + messageLimitSeconds(header.event));
    clips.set(channel, { clip, header: event, start, written: start, limit, holdUntil });
  }

  function skipThirdBurst(burst: HeardEvent & { type: 'burst' }): void {
    for (const [channel, open] of clips) {
      const { header, endOffset } = open.header;
      const follows = burst.offset > endOffset && burst.offset < endOffset + MAX_GAP_SECONDS;
      const isSameSender = channel === burst.channel || (burst.text === header && !('frequency' in burst));
      if (!open.holdUntil || !follows || !isSameSender) continue;
      if (open.written > open.start) continue;
      open.start = open.written = toFrames(burst.endOffset);
      open.holdUntil = 0;
    }
  }

  return {
    hear(reports, channels) {
      for (const [channel, samples] of channels.entries()) historyOf(channel).append(toInt16(samples));
      for (const { event, wanted } of reports) {
        if (event.type === 'burst' && event.kind === 'header') skipThirdBurst(event);
        if (event.type === 'eom') {
          finish(event.channel, toFrames(extent === 'activation' ? event.endOffset + MARGIN_SECONDS : event.offset));
        }
        if (event.type !== 'header') continue;
        finish(event.channel, toFrames(event.offset - MARGIN_SECONDS));
        if (wanted) startClip(event.channel, event);
      }
      for (const [channel, open] of clips) {
        const { end } = historyOf(channel);
        if (end >= open.limit) finish(channel, end);
        else if (end >= open.holdUntil) writeUpTo(channel, open, end);
      }
    },
    end() {
      for (const channel of clips.keys()) finish(channel, Infinity);
    },
  };
}
