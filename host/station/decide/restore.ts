// Gives a hazard to each stored alert that has none, because its hazard's record was damaged or never made.

import { parseHeader } from '../../same/header.js';
import { type Alert, isOnAir, isWaiting, type StoredAlert } from '../alert.js';
import type { Decisions } from './events.js';
import type { Hazards } from './hazards.js';
import { fromHeader, keyOf } from './messages.js';
import { ruleCodeOf } from './standing.js';

/** A record with no checksum may be damaged and still be JSON. */
export function isSound(alert: Partial<Alert> | null): alert is Alert {
  const { id, hazard, places, copies, state, priority, receivedMs, notBeforeMs, expiresMs } = alert ?? {};
  return (
    [id, hazard?.id, priority, receivedMs, notBeforeMs, expiresMs].every(Number.isFinite) &&
    typeof state === 'string' &&
    Array.isArray(places) &&
    Array.isArray(copies) &&
    copies.length > 0 &&
    copies.every((copy) => {
      const read = parseHeader(`${copy?.header?.text}`);
      return (
        copy?.content?.is &&
        read &&
        Array.isArray(copy.header.locations) &&
        keyOf({ header: read }) === keyOf({ header: copy.header })
      );
    })
  );
}

function adopt(alert: Alert, hazards: Hazards): void {
  const { receivedMs: nowMs, state, copies } = alert;
  for (const [place, copy] of copies.entries()) {
    const key = keyOf(copy);
    const heard = {
      ...fromHeader(copy.header, { nowMs, clockInDoubt: false, earliestMs: nowMs }),
      source: copy.source,
    };
    const message = copy.capId ? ({ ...heard, key, form: 'cap', sender: undefined, isBare: true } as const) : heard;
    const { hazard } = hazards.take({ message, related: copies.slice(0, place).map(keyOf) });
    hazard.told.air[key] ??= 'accepted';
    if (state === 'sent' || state === 'aborted') hazard.told.air[key] = state === 'sent' ? 'whole' : state;
  }
}

export function adoptOrphans(alerts: readonly StoredAlert[], hazards: Hazards, out: Decisions): void {
  const isOpen = (alert: Alert) => isWaiting(alert) || isOnAir(alert);
  const orphans = alerts.filter(
    (alert) => !hazards.get(alert.hazard.id) && (isOpen(alert) || !hazards.find(keyOf(alert.copies[0]))),
  );
  for (const alert of orphans) adopt(alert, hazards);
  // A later one may have joined two hazards.
  for (const alert of orphans) {
    const [formerId, hazard] = [alert.hazard.id, hazards.find(keyOf(alert.copies[0]))?.hazard];
    if (!hazard) continue;
    alert.hazard = { id: hazard.id, code: ruleCodeOf(hazard) };
    out.add({ type: 'alert', id: alert.id, alert });
    if (formerId) out.log({ event: 'merged', hazardId: hazard.id, detail: { formerId } }, { is: 'merged', formerId });
  }
}
