// The list of hazards in force in the watched places. Each that leaves it, wholly or in part, gets an entry.

import { MAX_LOCATIONS } from '../../same/header.js';
import { locationsTouch } from '../../same/match.js';
import type { HazardEnd } from '../../store/details.js';
import type { LastAlert } from '../audience.js';
import type { Hazard, StoredHazard } from '../hazard.js';
import { certainMs, type Moment } from '../time/clock.js';
import { isInForce, type Standing, standingAt, standingsIn } from './course.js';
import type { Decisions } from './events.js';
import type { Finding, Hazards } from './hazards.js';
import { codeOf, nameOf } from './standing.js';
import { areaFor, describeHazard, factsIn, type HazardStatus, isTest, placesInWords } from './summary.js';

export class InForceList {
  /** Nothing leaves the list before this, unless a message comes. */
  #dueMs = -Infinity;

  constructor(
    private readonly hazards: Hazards,
    private readonly out: Decisions,
  ) {}

  /** The oldest first. A test is kept, so as to air once, but endangers no one. */
  describe(area: readonly string[], moment: Moment): HazardStatus[] {
    const listed = [...this.hazards.followed].filter((hazard) => hazard.places.length && !isTest(hazard));
    return listed
      .sort((a, b) => a.id - b.id)
      .flatMap((hazard) => {
        const [first, ...rest] = standingsIn(areaFor(hazard, area), hazard, moment).filter(isInForce);
        return first ? describeHazard([first, ...rest], hazard) : [];
      });
  }

  /** Brings it up to date. Returns the last hazard to have joined it, if one has. */
  review(area: readonly string[], stationId: string, moment: Moment): LastAlert | undefined {
    const { changed, followed } = this.hazards;
    const isDue = certainMs(moment) > this.#dueMs;
    if (isDue) this.#dueMs = Infinity;
    const joined = [...(isDue ? followed : changed)].flatMap((hazard) => this.#review(hazard, area, moment) ?? []);
    changed.clear();
    const last = joined.sort((a, b) => a.message.sentMs - b.message.sentMs).at(-1);
    if (!last) return undefined;
    const { hazard, message } = last;
    // The weather service's own code for a product that has none in EAS is NWS.
    const { originator, event, locations, duration, issued, form, sender } = message;
    const station = (form === 'header' ? (sender ?? '') : stationId).padEnd(8);
    const header = `ZCZC-${originator}-${event || 'NWS'}-${locations.slice(0, MAX_LOCATIONS).join('-')}+${duration}-${issued}-${station}-`;
    const time = new Date(moment.nowMs).toISOString();
    return { time, header, code: codeOf(hazard) || 'NWS', name: nameOf(hazard), hazardId: hazard.id };
  }

  #review(hazard: StoredHazard, area: readonly string[], moment: Moment): Finding | undefined {
    const standings = standingsIn(areaFor(hazard, area), hazard, moment).filter(isInForce);
    const [before, places] = [hazard.places, standings.map(({ place }) => place)];
    for (const { listedMs } of standings) this.#dueMs = Math.min(this.#dueMs, listedMs);
    if (`${before}` === `${places}`) return undefined;
    hazard.places = places;
    this.hazards.save(hazard);
    const left = before.filter((place) => !places.length || !locationsTouch([place], places));
    if (!isTest(hazard))
      this.#logEnds(
        hazard,
        left.flatMap((place) => standingAt(place, hazard, moment) ?? []),
      );
    return !before.length && standings[0] ? { hazard, message: standings[0].message } : undefined;
  }

  /**
   * `ended` is logged only when a hazard is over in its last place, and never for a lapse, since programs take it for
   * an all-clear.
   */
  #logEnds(hazard: Hazard, left: Standing[]): void {
    const endOf = (standing: Standing): HazardEnd => (isInForce(standing) ? 'unwatched' : standing.end);
    const ends = [...new Set(left.map(endOf))];
    for (const end of ends) {
      const detail = factsIn(
        left.filter((each) => endOf(each) === end),
        hazard,
      );
      const isLast = !hazard.places.length && end === ends.at(-1);
      const where = isLast && ends.length === 1 ? undefined : placesInWords(detail.places, hazard);
      const subject = { code: codeOf(hazard) || undefined, hazardId: hazard.id, detail };
      const event = isLast && !ends.includes('lapsed') ? 'ended' : 'notice';
      this.out.log({ event, ...subject }, { is: end, of: 'hazard', name: detail.name, where });
    }
  }
}
