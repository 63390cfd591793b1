// What a hazard need not keep. A hurricane warning can have thousands of messages, and each has a page of text.

import { eventInfo } from '../../same/events.js';
import { locationsCover, locationsTouch } from '../../same/match.js';
import type { Hazard, Message } from '../hazard.js';

const MAX_MESSAGES = 64;

/** Whether one message covers all the places and zones of another. */
const speaksFor = (one: Message, { locations, zones = [] }: Message): boolean =>
  locationsCover(one.locations, locations) && zones.every((zone) => !one.zones || one.zones.includes(zone));

/**
 * Its messages, less the oldest that can be spared if there are too many: one for other places than `area`, or a
 * continuation that changed nothing and has been replaced. All the rest stay, however many they are.
 */
export function withoutSpares({ messages, told }: Hazard, newest: Message, area: readonly string[]): Message[] {
  const isElsewhere = ({ locations, event }: Message) =>
    locations.length > 0 && !locationsTouch(locations, area) && !eventInfo(event).national;
  const isReplaced = (old: Message, by: Message) => by.sentMs > old.sentMs && by.action !== 'end' && speaksFor(by, old);
  for (const each of messages) if (isElsewhere(each) || isReplaced(each, newest)) delete each.text;
  if (messages.length <= MAX_MESSAGES) return [...messages];
  const words = Object.values(told.audiences).flat();
  const isIdle = (message: Message) =>
    message.action === 'continuation' &&
    messages.some((later) => isReplaced(message, later)) &&
    messages.some(
      (first) => first.sentMs < message.sentMs && first.endMs === message.endMs && speaksFor(first, message),
    );
  const spare = messages.find(
    (each) =>
      each !== newest &&
      !told.air[each.key] &&
      !words.some(({ key }) => key === each.key) &&
      (isElsewhere(each) || isIdle(each)),
  );
  return messages.filter((each) => each !== spare);
}
