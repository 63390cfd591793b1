// Gathers the decoder's events into what the page lists: one entry a message.

import type { HeaderEvent, ToneEvent } from '../core/events.js';
import { eomReachSeconds } from '../same/audio-cap.js';
import type { ChannelEvent } from '../same/channels.js';
import { parseHeader } from '../same/header.js';

/** Any of its three parts may have gone unheard. Times are seconds into the recording. */
export interface HeardMessage {
  offset: number;
  endOffset: number;
  channel: number;
  header?: HeaderEvent;
  tone?: ToneEvent['tone'];
  hasEnd: boolean;
}

/** An attention signal follows its header at once. */
const LATEST_TONE_SECONDS = 60;
/** It takes in the bursts on either side that went unreported. */
const MARGIN_SECONDS = 4;

/** Seconds into the recording at which its header ends, or where it starts if it has none. */
const headerEnd = ({ offset, header }: HeardMessage): number =>
  offset + (header ? header.endOffset - header.offset : 0);

/** An end of message after this is some other message's. */
function latestEnd(message: HeardMessage): number {
  return headerEnd(message) + eomReachSeconds(parseHeader(message.header?.header ?? '')?.event ?? '');
}

/** `startSeconds` is where the decoder's first sample lies in the recording. */
export function addEvents(messages: HeardMessage[], events: ChannelEvent[], startSeconds = 0): void {
  for (const event of events) {
    const [offset, endOffset] = [startSeconds + event.offset, startSeconds + event.endOffset];
    const last = messages.findLast(({ channel }) => channel === event.channel);
    const isOpen =
      last && !last.hasEnd && offset < (event.type === 'eom' ? latestEnd(last) : last.offset + LATEST_TONE_SECONDS);
    const message =
      isOpen && event.type !== 'header' ? last : { offset, endOffset, channel: event.channel, hasEnd: false };
    if (message !== last) messages.push(message);
    message.endOffset = Math.max(message.endOffset, endOffset);
    if (event.type === 'header') message.header = event;
    if (event.type === 'tone') message.tone = event.tone;
    if (event.type === 'eom') message.hasEnd = true;
  }
}

/** The stretch that holds all of a message. With no end, it takes in the next header, which shows that none came. */
export function spanOf(message: HeardMessage, all: readonly HeardMessage[]): { from: number; to: number } {
  const next = all.slice(all.indexOf(message) + 1).find(({ channel, header }) => channel === message.channel && header);
  const end = message.hasEnd ? message.endOffset : Math.min(latestEnd(message), next ? headerEnd(next) : Infinity);
  return { from: Math.max(0, message.offset - MARGIN_SECONDS), to: end + MARGIN_SECONDS };
}
