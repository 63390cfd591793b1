// Puts the screen's own language first.

import type { WeaAlert } from '../../../wea/events.js';
import type { Language } from '../shared/words.js';

/** A carrier broadcasts an alert's languages within seconds of each other, but not always under one serial number. */
const TOGETHER_MS = 60_000;

/** Spanish in UCS-2 often names no language. */
const languageOf = ({ language, additionalLanguage }: WeaAlert): string =>
  language ?? (additionalLanguage ? 'es' : 'en');

/**
 * An alert in `language` moves ahead of one of the same class that came with it. Nothing else moves, so an old test in
 * the screen's language never covers a new warning in another. Each is still shown by itself (RQMT-0550, RQMT-1000).
 */
export function ownLanguageFirst<Alert extends WeaAlert>(alerts: readonly Alert[], language: Language): Alert[] {
  const ordered = new Set<Alert>();
  const own = alerts.filter((alert) => languageOf(alert) === language);
  for (const alert of alerts) {
    if (languageOf(alert) !== language) {
      const alike = own.filter(({ name, severity }) => name.en === alert.name.en && severity === alert.severity);
      const twin =
        alike.find(({ serial }) => serial === alert.serial) ??
        alike.find(({ receivedAtMs }) => Math.abs(receivedAtMs - alert.receivedAtMs) <= TOGETHER_MS);
      if (twin) ordered.add(twin);
    }
    ordered.add(alert);
  }
  return [...ordered];
}
