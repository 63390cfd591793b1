// What a CAP message says in its sender's own words, in the order in which a short notice should keep them.

import { type CapInfo, firstParameter } from '../../cap/alert.js';
import { marineZonesIn } from '../../cap/marine-zones.js';
import type { Message } from '../hazard.js';

const MAX_HEADLINE = 500;
const MAX_DESCRIPTION = 3000;
const MAX_INSTRUCTION = 1500;
const MAX_ZONE_NAMES = 4000;

/** The weather service breaks its lines for a teleprinter. A blank line or a bullet is a real break. */
function flowed(text = '', maxLength: number): string {
  const lines = text.split('\n').map((line) => line.trim().replace(/\s+/g, ' '));
  const joined = lines.map((line, at) => (line && lines[at - 1] && !/^[*-]/.test(line) ? ' ' : '\n') + line);
  const whole = joined
    .join('')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
  return whole.length > maxLength ? `${whole.slice(0, maxLength - 1)}…` : whole;
}

/** The headline, then what, where and when, and last the advice. */
export function sendersWords(info: CapInfo): Pick<Message, 'text' | 'sender' | 'zoneNames'> {
  const lines = (info.description ?? '').trim().split('\n');
  // The product's code may open the description.
  if (lines[0]?.trim() === firstParameter(info, 'AWIPSidentifier')) lines.shift();
  // IPAWS puts its own number for the sender first.
  const name = flowed(info.senderName, MAX_HEADLINE).replace(/^\d+,/, '');
  const headline = flowed(info.headline, MAX_HEADLINE);
  // The weather service's <headline> only repeats the event and its times, and names the office. Its real headline is a
  // parameter.
  const isSignature = Boolean(name) && headline.endsWith(name) && firstParameter(info, 'AWIPSidentifier') !== undefined;
  const paragraphs = [
    isSignature ? '' : headline,
    flowed(firstParameter(info, 'NWSheadline'), MAX_HEADLINE),
    flowed(lines.join('\n'), MAX_DESCRIPTION),
    flowed(info.instruction, MAX_INSTRUCTION),
  ];
  const zones = marineZonesIn(info, MAX_ZONE_NAMES);
  return {
    text: [...new Set(paragraphs.filter(Boolean))].join('\n\n'),
    sender: isSignature ? headline : name && `From ${name}`,
    ...(zones.size > 0 && { zoneNames: Object.fromEntries(zones) }),
  };
}
