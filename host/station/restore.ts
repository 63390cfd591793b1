// Brings back the hazards and the queue that the last run left in the journal.

import type { CapId } from '../cap/alert.js';
import { parseHeader } from '../same/header.js';
import type { Journal } from '../store/journal.js';
import type { Alert } from './alert.js';
import type { Hazards } from './decide/hazards.js';
import { cancellationOf, fromHeader, keyOf } from './decide/messages.js';
import { codeOf } from './decide/standing.js';
import type { Moment } from './time/clock.js';

/** Release 0.1.0 kept no checksums, so its records may be damaged and still be JSON. */
function isSound(alert: Partial<Alert> | null): alert is Alert {
  const { id, copies, state, priority, receivedMs, notBeforeMs, expiresMs } = alert ?? {};
  return (
    [id, priority, receivedMs, notBeforeMs, expiresMs].every(Number.isFinite) &&
    typeof state === 'string' &&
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

/** Makes the hazard of an alert that has none: one from release 0.1.0, or one whose hazard's record was damaged. */
function adopt(alert: Alert, hazards: Hazards, moment: Moment): void {
  let related: string[] = [];
  for (const copy of alert.copies) {
    const aired = alert.state === 'sent' || alert.state === 'aborted' ? 'whole' : undefined;
    const form = copy.capId ? 'cap' : 'header';
    const message = { ...fromHeader(copy.header, alert.receivedMs), key: keyOf(copy), form, isAccepted: true } as const;
    const finding = hazards.take({ message: copy.capId ? { ...message, isBare: true } : message, related }, moment);
    finding.message.aired ??= aired;
    alert.hazard = { id: finding.hazard.id, code: codeOf(finding.hazard) };
    related = [...related, message.key];
  }
  alert.places ??= [...alert.copies[0].header.locations];
}

export function restoreAlerts(journal: Journal, hazards: Hazards, moment: Moment): Alert[] {
  const alerts: Alert[] = [];
  for (const [id, alert] of journal.alerts.entries<Alert>()) {
    if (isSound(alert)) alerts.push(alert);
    else {
      journal.alerts.put(id);
      journal.damage.push(`the journal was damaged, and its record of alert ${id} is lost. Check the disk`);
    }
  }
  const isOpen = ({ state }: Alert) => ['held', 'queued', 'airing', 'closing'].includes(state);
  const orphans = alerts.filter(
    (alert) => !hazards.get(alert.hazard?.id) && (isOpen(alert) || !hazards.find(keyOf(alert.copies[0]))),
  );
  for (const alert of orphans) adopt(alert, hazards, moment);
  for (const alert of orphans) {
    // A later one may have joined two hazards.
    alert.hazard.id = hazards.find(keyOf(alert.copies[0]))?.hazard.id ?? alert.hazard.id;
    journal.alerts.put(alert.id, alert);
  }
  // Release 0.1.0 kept here what Updates and Cancels had named.
  const withdrawn = journal.setting<CapId[]>('withdrawn');
  if (withdrawn) journal.setSetting('withdrawn', undefined);
  for (const statement of cancellationOf(Array.isArray(withdrawn) ? withdrawn : [], moment.nowMs)) {
    const known = hazards.find(statement.related?.[0] ?? '');
    if (!known?.message.aired) hazards.take(statement, moment);
  }
  return alerts;
}
