// Where a position comes from, and what it is.

import type { LatLon } from '../../core/geofence.js';

export type PositionSource =
  /** The default rate is 9600. */
  | { kind: 'nmea'; path: string; baudRate?: number }
  /** The default is 127.0.0.1, port 2947. */
  | { kind: 'gpsd'; host?: string; port?: number };

/** With `type: 'fix'`, this is an input of the WEA receiver. */
export interface PositionFix {
  position: LatLon;
  accuracyM: number;
}
