// A fleet's totals, and its delays for each segment of an alert's way (DHS Recommended Service 3, table 2-1).

import type { Ledger } from './ledger.js';
import type { AlertReport, Counts, UnitReport } from './report.js';

export interface Spread {
  count: number;
  medianS: number;
  p95S: number;
  maxS: number;
}

export interface Summary extends Counts {
  type: 'summary';
  units: number;
  down: number;
  /** Over all hazards: the units in the area, and those of them that missed it. */
  inArea: number;
  missed: number;
  /** From issue to hearing, by path; for `wea`, from the first unit to hear it. */
  heard: Record<string, Spread>;
  /** From hearing to the start of airing. */
  relay: Spread | null;
  /** From issue to the start of airing. */
  endToEnd: Spread | null;
  unreadable: number;
  overflowed: number;
}

/** Percentiles are by nearest rank. */
function spread(delays: readonly (number | null)[]): Spread | null {
  const sorted = delays.filter((delay) => delay !== null).sort((a, b) => a - b);
  const at = (share: number): number => sorted[Math.ceil(share * sorted.length) - 1] ?? 0;
  return sorted.length ? { count: sorted.length, medianS: at(0.5), p95S: at(0.95), maxS: at(1) } : null;
}

export function summarize(
  units: readonly UnitReport[],
  alerts: readonly AlertReport[],
  { unreadable, overflowed }: Ledger,
): Summary {
  const counts = { alerts: 0, updates: 0, cancels: 0, tests: 0, inArea: 0, missed: 0 };
  const delays = new Map<string, (number | null)[]>();
  for (const alert of alerts) {
    for (const kind of ['alerts', 'updates', 'cancels', 'tests'] as const) counts[kind] += alert.messages[kind];
    counts.inArea += alert.inArea;
    counts.missed += alert.missed.length;
    for (const { via, lateS, behindS } of alert.heard) {
      if (!delays.has(via)) delays.set(via, []);
      delays.get(via)?.push(alert.wea ? behindS : lateS);
    }
  }
  const paths = [...delays.keys()].sort().flatMap((via) => {
    const found = spread(delays.get(via) ?? []);
    return found ? [[via, found] as const] : [];
  });
  const aired = alerts.flatMap((alert) => alert.aired);
  return {
    type: 'summary',
    units: units.length,
    down: units.filter(({ state }) => state === 'down').length,
    ...counts,
    heard: Object.fromEntries(paths),
    relay: spread(aired.map(({ relayS }) => relayS)),
    endToEnd: spread(aired.map(({ lateS }) => lateS)),
    unreadable,
    overflowed,
  };
}
