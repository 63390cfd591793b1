// The rows of the fleet report.

import type { Health } from './payloads.js';

export interface UnitReport {
  type: 'unit';
  unit: string;
  state: 'up' | 'down';
  /** Why it is down. `lost`: the broker published its will. `silent`: its health is overdue. */
  reason: 'stopped' | 'lost' | 'silent' | 'never seen' | null;
  lastSeenAt: string | null;
  /** How far its clock was ahead of the report's. Its delays are out by as much. */
  clockAheadS: number | null;
  health: Health | null;
}

export interface Passage {
  unit: string;
  time: string;
  via: string;
  source: string;
  /** After that message's issue time. Null for WEA, which carries none. */
  lateS: number | null;
}

export interface Hearing extends Passage {
  /** After the first unit to hear that message. */
  behindS: number;
  inArea: boolean;
  validation?: string;
  signature?: string;
}

export interface Airing extends Passage {
  /** After this unit heard it. */
  relayS: number | null;
  complete: boolean;
}

/** How many messages there were. Each is counted under one of these four. */
export type Counts = Record<'alerts' | 'updates' | 'cancels' | 'tests', number>;

/** One hazard, named by the first of its messages. */
export interface AlertReport {
  type: 'alert';
  id: string;
  kind: 'eas' | 'cap' | 'wea';
  name: string;
  test: boolean;
  header: string | null;
  cap: { sender: string; identifier: string; sent: string; msgType: string } | null;
  wea: { messageId: number; serial: number } | null;
  issuedAt: string | null;
  firstAt: string;
  messages: Counts;
  /** The first that each unit heard of it. One that heard it by two paths is here twice. */
  heard: Hearing[];
  aired: Airing[];
  /** A unit that is down may yet have a receipt in its journal. */
  missed: { unit: string; down: boolean }[];
  /** The units in its area, those that missed it included. */
  inArea: number;
}
