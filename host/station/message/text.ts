// The words for an alert that has only a header.

import type { Config } from '../../config/schema.js';
import { explainHeader } from '../../same/explain.js';
import type { SameHeader } from '../../same/header.js';

let systemZone: string | undefined;

export function localZone(): string {
  // An unknown TZ gives no name, or one that Intl itself refuses.
  systemZone ??= (new Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC').replace('Etc/Unknown', 'UTC');
  return systemZone;
}

export const describeHeader = (header: SameHeader, nowMs: number, { station }: Config): string =>
  explainHeader(header, { now: new Date(nowMs), timeZone: station.time_zone ?? localZone() }).text;
