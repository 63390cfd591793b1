// Chooses alerts by event and place. A message's tone and ending go with its header.

import { eventInfo } from '../../same/events.js';
import { parseHeader } from '../../same/header.js';
import { locationsTouch } from '../../same/match.js';
import { describePlace } from '../../same/places.js';
import { tell } from '../tell.js';
import type { Filter } from './listen.js';

export function alertFilter(events: string[] | undefined, locations: string[] = []): Filter {
  // A mistyped code would drop every alert in silence. It may also be a new one, so it is not refused.
  for (const code of events ?? []) {
    if (eventInfo(code).listed === 'no') tell(`--event ${code} is not a known event code. Check its spelling.`);
  }
  for (const code of locations) {
    if (describePlace(code).kind !== 'unknown') continue;
    tell(`--location ${code} is no known US place. If it is a ZIP code, \`tocsin places\` gives its county.`);
  }
  const passes = (text: string): boolean => {
    const header = parseHeader(text);
    if (!header) return true;
    const event = header.event.toUpperCase();
    if (events && !events.includes(event)) return false;
    return eventInfo(event).national || locationsTouch(header.locations, locations);
  };
  return () => {
    const wantedOn = new Set<number>();
    return (event) => {
      if (event.type === 'eom') return wantedOn.delete(event.channel);
      // A radio's channels are separate stations. A recording's may carry one.
      if (event.type !== 'header') return 'frequency' in event ? wantedOn.has(event.channel) : wantedOn.size > 0;
      if (passes(event.header)) wantedOn.add(event.channel);
      else wantedOn.delete(event.channel);
      return wantedOn.has(event.channel);
    };
  };
}
