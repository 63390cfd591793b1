// What goes into a WEA receiver, and what comes out.

import type { Geometry, LatLon } from '../core/geofence.js';
import type { WeaClass } from './classes.js';
import type { WeaMessage } from './codec.js';
import type { WeaLink } from './links.js';
import type { WeaChoice, WeaOption } from './options.js';
import type { WeaSettings, WeaSignal } from './settings.js';
import type { WeaPulse } from './signals.js';

export type WeaInput =
  | { type: 'pdu'; pdu: Uint8Array | string; carrier?: string }
  /** An alert that came some other way than as PDUs. Until `expiresMs` it counts as still being broadcast. */
  | { type: 'message'; message: WeaMessage; carrier?: string; expiresMs?: number }
  /** The sender has cancelled or replaced such an alert, in all its languages. */
  | { type: 'withdraw'; serial: number; carrier?: string }
  | { type: 'fix'; position: LatLon; accuracyM: number }
  /** With no id: every alert that is waiting for it. */
  | { type: 'acknowledge'; id?: number }
  | { type: 'delete'; id: number }
  /** The user touched the device. */
  | { type: 'interact' }
  /** The user picked something in the options menu. */
  | { type: 'choose'; option: WeaOption; value: WeaChoice }
  | { type: 'settings'; settings: Partial<WeaSettings> }
  | { type: 'busy'; on: boolean }
  | { type: 'doNotDisturb'; on: boolean }
  /** The clock was set: this much of its change is not time that passed. */
  | { type: 'clockStep'; byMs: number }
  | { type: 'tick' };

/** An alert as the user may see it. */
export interface WeaAlert extends WeaClass {
  /** For `acknowledge` and `delete`. A receiver never uses one twice. */
  id: number;
  messageId: number;
  serial: number;
  language: string | null;
  /** As received (RQMT-0830). It is outside text: show it as text. */
  text: string;
  links: WeaLink[];
  geometries: Geometry[];
  /** The places of interest in its area. */
  places: string[];
  receivedAtMs: number;
  /** Null for an alert that went stale while deferred. */
  presentedAtMs: number | null;
  acknowledged: boolean;
}

export type WeaDecision = { type: 'decision'; messageId: number; serial: number; reason: string; carrier?: string } & (
  | { decision: 'presented'; alert: WeaAlert }
  | { decision: 'held' | 'deferred' | 'duplicate' | 'discarded' }
);

export type WeaEvent =
  | WeaDecision
  /** Start these now, for the alerts with these ids. `timeline` is the vibration's. */
  | { type: 'signal'; ids: number[]; reminder: boolean; sound: WeaSignal; vibration: WeaSignal; timeline: WeaPulse[] }
  /** Stop the signal that is playing. */
  | { type: 'silence' }
  /** A fix is wanted by this time. */
  | { type: 'locate'; untilMs: number }
  | { type: 'malformed'; reason: string };
