// Gathers the decoder's events into what the page lists: one entry a message.

import type { HeaderEvent, ToneEvent } from '../core/events.js';
import type { ChannelEvent } from '../same/channels.js';

/** Any of its three parts may have gone unheard. Times are seconds into the recording. */
export interface Message {
  offset: number;
  endOffset: number;
  channel: number;
  header?: HeaderEvent;
  tone?: ToneEvent['tone'];
  hasEnd: boolean;
}

/** An attention signal, two minutes of audio, and the codes around them. */
export const LONGEST_MESSAGE_SECONDS = 180;

/** `startSeconds` is where the decoder's first sample lies in the recording. */
export function addEvents(messages: Message[], events: ChannelEvent[], startSeconds = 0): void {
  for (const event of events) {
    const [offset, endOffset] = [startSeconds + event.offset, startSeconds + event.endOffset];
    const last = messages.findLast(({ channel }) => channel === event.channel);
    // A national message has no time limit, so its end may come at any time.
    const mayBeLate = event.type === 'eom' && last?.header;
    const isOpen = last && !last.hasEnd && (mayBeLate || offset - last.offset < LONGEST_MESSAGE_SECONDS);
    const message =
      isOpen && event.type !== 'header' ? last : { offset, endOffset, channel: event.channel, hasEnd: false };
    if (message !== last) messages.push(message);
    message.endOffset = Math.max(message.endOffset, endOffset);
    if (event.type === 'header') message.header = event;
    if (event.type === 'tone') message.tone = event.tone;
    if (event.type === 'eom') message.hasEnd = true;
  }
}

/** The stretch that holds all of a message. It reaches past both ends, where some bursts went unreported. */
export function spanOf({ offset, endOffset, hasEnd }: Message): { from: number; to: number } {
  const latest = offset + LONGEST_MESSAGE_SECONDS;
  return { from: Math.max(0, offset - 4), to: hasEnd ? Math.min(endOffset + 4, latest) : latest };
}
