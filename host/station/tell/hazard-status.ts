// A hazard as plain JSON, for the status and the journal.

import { codeOf, nameOf } from '../decide/standing.js';
import type { Hazard } from '../hazard.js';

export interface HazardStatus {
  id: number;
  /** Null where EAS has none, as for heat. */
  code: string | null;
  name: string;
  /** Such as `KCLE.TO.W.0007`. */
  vtec: string | null;
  /** Among those that the station watches. */
  places: string[];
  since: string;
  until: string;
  /** False while one monitor alone has it, from bursts that disagree. */
  confirmed: boolean;
  aired: boolean;
}

export function describeHazard(hazard: Hazard): HazardStatus {
  const { id, vtec, places, untilMs, messages } = hazard;
  const code = codeOf(hazard);
  return {
    id,
    code: code || null,
    name: nameOf(hazard),
    vtec: vtec?.event ?? null,
    places,
    since: new Date(Math.min(...messages.map(({ sentMs }) => sentMs))).toISOString(),
    until: new Date(untilMs).toISOString(),
    confirmed: !messages.every(({ isUnconfirmed }) => isUnconfirmed),
    aired: messages.some(({ aired, isAborted }) => aired && !isAborted),
  };
}
