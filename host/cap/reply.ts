// The optional Ack and Error messages of ECIG 6.6, in CAP 1.2.

import { TocsinError } from '../errors.js';
import { CAP_1_2 } from './from-xml.js';
import { formatCapTime } from './time.js';
import type { Translation } from './translate.js';

export interface ReplyOptions {
  /** The device that replies. CAP allows no space, comma, `<` or `&` here or in the identifier. */
  sender: string;
  /** Unique among this sender's messages. */
  identifier: string;
  sentMs: number;
  /** Call signs. With them the reply is the further Ack that follows an airing. */
  airedOn?: readonly string[];
}

/** A value from JSON can hold characters that XML cannot. */
function escapeXml(text: string): string {
  return text.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`).replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ');
}

function noteFor({ result, reason, clause }: Translation, airedOn: readonly string[] = []): string {
  if (result === 'accepted') return airedOn.length ? `Aired on ${airedOn.join(' ')}` : 'Accepted';
  if (airedOn.length) throw new TocsinError(`A message that was ${result} cannot have aired: leave airedOn out.`);
  return `${result === 'ignored' ? 'Ignored: ' : ''}${reason} (${clause})`;
}

export function capReply(translation: Translation, { sender, identifier, sentMs, airedOn }: ReplyOptions): string {
  for (const [name, value] of Object.entries({ sender, identifier })) {
    if (typeof value === 'string' && /^[^\s,<&]+$/.test(value)) continue;
    throw new TocsinError(`A reply needs a ${name} with no space, comma, < or &, not ${JSON.stringify(value)}.`);
  }
  if (!Number.isFinite(sentMs)) throw new TocsinError('A reply needs sentMs, its time in milliseconds since 1970.');
  const { id, result } = translation;
  // In the schema's order. A reply is neither an alert nor for the public.
  const elements = {
    identifier,
    sender,
    sent: formatCapTime(sentMs),
    status: 'System',
    msgType: result === 'rejected' ? 'Error' : 'Ack',
    scope: 'Restricted',
    restriction: 'For the sender of the message that this answers',
    note: noteFor(translation, airedOn),
    references: id && `${id.sender},${id.identifier},${id.sent}`,
  };
  const lines = Object.entries(elements).map(([name, text]) =>
    text ? `  <${name}>${escapeXml(text)}</${name}>\n` : '',
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n<alert xmlns="${CAP_1_2}">\n${lines.join('')}</alert>\n`;
}
