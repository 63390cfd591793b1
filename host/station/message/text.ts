// The words for an alert that has only a header.

import type { Config } from '../../config/schema.js';
import { explainHeader } from '../../same/explain.js';
import type { SameHeader } from '../../same/header.js';
import { zoneOf } from '../tell/wall-clock.js';

export const describeHeader = (header: SameHeader, nowMs: number, config: Config): string =>
  explainHeader(header, { now: new Date(nowMs), timeZone: zoneOf(config) }).text;
