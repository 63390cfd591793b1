// The inputs that the decider takes, and the decisions that it returns.

import type { CapEntry } from '../../cap/read.js';
import type { FeedConfig } from '../../config/feed.js';
import type { Config } from '../../config/schema.js';
import type { SameHeader } from '../../same/header.js';
import type { EntryFacts, EntrySubject, StoredAudio } from '../../store/entry.js';
import type { Alert, Content, Copy } from '../alert.js';
import type { StationTold } from '../audience.js';
import type { Cause, Causes } from '../causes.js';
import type { Hazard } from '../hazard.js';
import type { Heard } from '../hear/monitor.js';
import type { Owed } from './owed.js';

/** The steps of an alert's airing. `played` follows its whole message, and `closed` follows any EOM. */
export type AirStep =
  | { is: 'begun'; copy: Copy; header: string }
  | { is: 'fragment' | 'played' }
  | { is: 'closed'; copy: Copy; header: string; isWhole: boolean }
  /** It was cut before its header, and so needs no EOM. */
  | { is: 'unheard' }
  | { is: 'cut'; cause: Extract<Cause, { is: 'pre-empted' | 'stopped' | 'output' | 'operator-on-air' }> };

export type Input =
  | { type: 'header'; heard: Heard }
  /** A clear third burst differs from the two that matched. */
  | { type: 'third-burst'; heard: Heard; third: SameHeader }
  | { type: 'cap'; entry: CapEntry; feed: FeedConfig; origin: string }
  /** A monitor's recording of a header's message has been stored. */
  | { type: 'recorded'; header: SameHeader; audioId: number }
  /** The station's own alert, which no rule filters. */
  | { type: 'originate'; header: SameHeader; text: string; audio?: StoredAudio; by: string }
  | { type: 'forward' | 'hold' | 'abort'; alertId: number; by: string }
  | { type: 'acknowledge' }
  | { type: 'content'; alert: Alert; copy: Copy; content: Content }
  | { type: 'air'; alert: Alert; step: AirStep }
  | { type: 'told'; audience: string; owed: Owed }
  /** `hasAudio` says whether the journal still has a recording. */
  | { type: 'start'; hasAudio(id: number): boolean }
  | { type: 'settings'; config: Config }
  | { type: 'clock-step'; byMs: number }
  | { type: 'tick' }
  | { type: 'forget' };

export type Decision =
  | { type: 'entry'; entry: EntryFacts; causes: Causes }
  | { type: 'alarm'; name: string; subject: EntrySubject; cause: Cause }
  | { type: 'alarm-over'; name: string }
  // An alert or a hazard is to be stored, or deleted if it is absent.
  | { type: 'alert'; id: number; alert?: Alert }
  | { type: 'hazard'; id: number; hazard?: Hazard }
  | { type: 'told'; told: StationTold }
  /** No alert from before the last reboot is still waiting, so the present boot's ID can be stored. */
  | { type: 'dated' }
  // A copy is to get its audio: by fetching or speech, from a monitor, or from an operator.
  | { type: 'prepare'; alert: Alert; copy: Copy }
  | { type: 'record'; recording: NonNullable<Heard['recording']>; copy: Copy; hazardId: number; alert?: Alert }
  | { type: 'supply'; alert: Alert; audio?: StoredAudio }
  /** It has left the queue. */
  | { type: 'left'; alert: Alert }
  /** Asks the feeds for a CAP copy of an alert that was heard on air. With no alert, a header in doubt was heard. */
  | { type: 'poll'; alert?: Alert }
  /** An alert's time of issue agrees with the clock, or disagrees. */
  | { type: 'clock'; agrees: boolean; source: string };

/** Collects the decisions that the decider's parts make during one input. */
export class Decisions {
  #made: Decision[] = [];

  add(decision: Decision): void {
    this.#made.push(decision);
  }

  log(entry: EntryFacts, ...causes: Causes): void {
    this.add({ type: 'entry', entry, causes });
  }

  take(): Decision[] {
    const made = this.#made;
    this.#made = [];
    return made;
  }
}

export const subjectOf = ({ header, source }: Pick<Copy, 'header' | 'source'>): EntrySubject => ({
  header: header.text,
  code: header.event,
  source,
});
