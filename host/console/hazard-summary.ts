// A hazard's entries in the journal, summed up in plain words for the Log and the terminal. No I/O and no clock.

import { countryOf, eventInfo, type Significance } from '../same/events.js';
import { parseHeader } from '../same/header.js';
import { locationsTouch } from '../same/match.js';
import { describePlace } from '../same/places.js';
import { headerTimes } from '../same/time.js';
import { END_WORDS } from '../station/decide/causes.js';
import type { HazardStatus } from '../station/decide/summary.js';
import type { HazardEnd } from '../store/details.js';
import type { Entry } from '../store/entry.js';
import { type Outcome, outcomeOfIgnored } from './outcomes.js';

/** Its entries, the oldest first. */
export type Story = [Entry, ...Entry[]];

export interface HazardRecord {
  /** That of its first entry. */
  id: number;
  /** Null for a message that was rejected, or is about no hazard. */
  hazardId: number | null;
  time: string;
  name: string;
  code: string | null;
  significance: Significance;
  /** By name, the station's own first. */
  places: string[];
  locations: string[];
  until: string | null;
  /** Why it is no longer in force here, if it once was. */
  ending: string | null;
  sources: string[];
  /** Whether a notice of it was delivered. */
  notified: boolean;
  outcome: Outcome;
  reason: string;
  text: string | null;
  audioId: number | null;
}

/** What an alert's latest entry of these kinds says of it. */
const FATES: Partial<Record<Entry['event'], Outcome>> = {
  airing: 'on air',
  held: 'held',
  queued: 'waiting',
  forwarded: 'waiting',
  interrupted: 'waiting',
  sent: 'aired',
  aborted: 'aborted',
  expired: 'not aired',
  cancelled: 'cancelled',
  updated: 'replaced',
};
/** Of a hazard's several messages, the one that went furthest speaks for it. */
const PRECEDENCE = [...new Set(Object.values(FATES)), 'rejected', 'logged', 'elsewhere', 'ignored', 'duplicate'];

function outcomeOf(story: Story): { outcome: Outcome; reason: string } {
  const fates = new Map<number, { outcome: Outcome; reason: string }>();
  for (const entry of story) {
    const { id, event, alertId, cause, reason } = entry;
    // A further copy of an alert that waits is a duplicate too, and changes nothing.
    const isDropped = event === 'duplicate' && cause !== 'copy';
    const refusal = event === 'ignored' ? outcomeOfIgnored(entry) : (isDropped || event === 'rejected') && event;
    const outcome = FATES[event] ?? refusal;
    if (outcome) fates.set(alertId ?? -id, { outcome, reason });
  }
  const [best] = [...fates.values()].sort((a, b) => PRECEDENCE.indexOf(a.outcome) - PRECEDENCE.indexOf(b.outcome));
  return best ?? { outcome: 'logged', reason: story[0].reason };
}

/** Heat and fire have no EAS code, but the weather service's names end in the same words. */
export function significanceOf(code: string | null, name: string): Significance {
  if (code) return eventInfo(code).significance;
  const word = /(warning|watch|emergency)$/i.exec(name)?.[1]?.toLowerCase();
  return (word as Significance | undefined) ?? 'statement';
}

/** `home` is the station's places. `inForce` is given while the station has the hazard in force. */
export function summarise(story: Story, home: readonly string[], inForce?: HazardStatus): HazardRecord {
  const [first] = story;
  const ended = story.findLast(({ event, cause }) => event === 'ended' || cause === 'lapsed');
  const known = inForce ?? ended?.detail;
  const codes = story.flatMap(({ code, detail }) => detail?.hazardCode ?? code ?? []);
  // A warning's follow-ups are statements.
  const code = inForce?.code ?? codes.find((each) => eventInfo(each).significance !== 'statement') ?? codes[0] ?? null;
  const parts = story.flatMap(({ detail }) => detail?.hazard ?? []);
  const headerless = parts.findLast(({ places }) => locationsTouch(places, home)) ?? parts.at(-1);
  const name = known?.name ?? (code ? eventInfo(code).name : (headerless?.name ?? 'CAP message with no EAS header'));
  const headers = story.flatMap(({ event, header, time }) => {
    const fields = (event === 'received' || event === 'queued') && parseHeader(header ?? '');
    return fields ? { ...fields, expiresAt: headerTimes(fields, new Date(time))?.expiresAt } : [];
  });
  const all = [
    ...new Set([...((known ?? headerless)?.places ?? []), ...headers.flatMap(({ locations }) => locations)]),
  ];
  const isAway = (place: string) => Number(!locationsTouch([place], home));
  const locations = all.sort((a, b) => isAway(a) - isAway(b));
  const latest = (wanted: (entry: Entry) => unknown) =>
    story.findLast((entry) => entry.event === 'sent' && wanted(entry)) ?? story.find(wanted);
  const { outcome, reason } = outcomeOf(story);
  // With no header, no rule was asked where it is for.
  const isElsewhere = outcome === 'logged' && !code && !known && locations.length > 0 && locations.every(isAway);
  return {
    id: first.id,
    hazardId: first.hazardId ?? null,
    time: first.time,
    name,
    code,
    significance: significanceOf(code, name),
    places: locations.map((place) => describePlace(place, { country: headers[0] && countryOf(headers[0]) }).name),
    locations,
    until:
      known?.ends === null
        ? null
        : (known?.ends ?? known?.until ?? headers.at(-1)?.expiresAt?.toISOString() ?? headerless?.until ?? null),
    ending: ended && !inForce ? END_WORDS[ended.cause as HazardEnd] : null,
    sources: [
      ...new Set(story.flatMap(({ event, source }) => (event !== 'alarm' && event !== 'notice' && source) || [])),
    ],
    notified: story.some(({ cause }) => cause === 'delivered'),
    outcome: isElsewhere ? 'elsewhere' : outcome,
    reason,
    text: latest(({ detail }) => detail?.text)?.detail?.text ?? headerless?.text ?? null,
    audioId: latest(({ audioId }) => audioId)?.audioId ?? null,
  };
}
