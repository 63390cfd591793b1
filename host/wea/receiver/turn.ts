// What the receiver's stages share while they handle one input, and how each reports a decision.

import type { WeaMessage } from '../codec.js';
import type { WeaDecision, WeaEvent } from '../events.js';
import { refusalOf, type WeaSettings } from '../settings.js';
import { classOf, type Entry, type Status, type WeaState } from '../state.js';
import type { Fix } from '../targeting.js';

export interface Turn {
  readonly state: WeaState;
  readonly nowMs: number;
  /** What has followed from the input so far. */
  readonly events: WeaEvent[];
  settings: WeaSettings;
  /** The latest, if it is fresh enough to use. */
  fix: Fix | undefined;
  /** In a call or other session. */
  busy: boolean;
}

type Unpresented = Exclude<WeaDecision['decision'], 'presented'>;

export const having = ({ entries }: WeaState, ...kinds: Status['is'][]): Entry[] =>
  entries.filter(({ status }) => kinds.includes(status.is));

/** Whether the alert was found to be for this device. */
export const wasAdmitted = ({ status }: Entry): boolean => status.is !== 'locating' && status.is !== 'held';

/** Why the settings keep an alert from being presented, if they do. */
export const whyRefused = ({ settings }: Turn, entry: Entry): string | undefined =>
  refusalOf(classOf(entry, settings.profile), entry.language, settings);

/** For a broadcast as it was heard. */
export function decide(
  { events }: Turn,
  { messageId, serial }: WeaMessage,
  carrier: string | undefined,
  decision: Unpresented,
  reason: string,
): void {
  events.push({ type: 'decision', messageId, serial, decision, reason, ...(carrier && { carrier }) });
}

/** For an alert that the receiver has. */
export function decideOn(turn: Turn, entry: Entry, decision: Unpresented, reason: string): void {
  decide(turn, entry, entry.copies[0]?.carrier, decision, reason);
}
