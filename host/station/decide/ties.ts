// A CAP message's ties to its hazard, as the journal keeps them and a fleet's receipts carry them.

import type { SameHeader } from '../../same/header.js';
import type { Ties } from '../../store/details.js';
import type { Statement } from './messages.js';

export const MAX_RELATED = 10;

export function tiesOf({ message, vtec, related = [] }: Statement, header?: SameHeader): Ties {
  const { action, follows, endMs, locations } = message;
  return {
    ...{ action, vtec, follows },
    related: vtec || !related.length ? undefined : related.slice(-MAX_RELATED),
    ends: typeof endMs === 'number' ? new Date(endMs).toISOString() : endMs,
    locations: header && locations.length > header.locations.length ? [...locations] : undefined,
  };
}
