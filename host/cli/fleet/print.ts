// The fleet report as text or JSON: whole the first time, and after that only what has changed.

import type { AlertReport, Passage, UnitReport } from '../../fleet/report.js';
import type { Spread, Summary } from '../../fleet/summary.js';
import type { FleetReport } from '../../fleet/tally.js';
import { counted, drained, print } from '../print.js';

/** Less is only rounding and the time in transit. */
const CLOCK_TOLERANCE_S = 5;

const toSecond = (time: string): string => time.replace(/\.\d+Z$/, 'Z');

function unitLines({ unit, reason, lastSeenAt, clockAheadS, health }: UnitReport): string[] {
  const state = reason
    ? `DOWN (${reason}${lastSeenAt && health ? `, last health ${toSecond(health.time)}` : ''})`
    : 'up';
  if (!health) return [`unit ${unit}: ${state}`];
  const { platform, alarms, locations } = health;
  const build = platform?.digest ? ` (build ${platform.digest.slice(0, 8)})` : '';
  const files = platform?.state === 'failed' ? 'FAILED verification' : `${platform?.state ?? 'unchecked'}${build}`;
  const aheadS = clockAheadS ?? 0;
  const places = [...locations.slice(0, 4), ...(locations.length > 4 ? ['...'] : [])].join(' ');
  return [
    `unit ${unit}: ${state}, ${counted(alarms.length, 'alarm')}, platform ${files}, ${places}`,
    ...alarms.map(({ name, reason }) => `  alarm   ${name}: ${reason}`),
    ...(Math.abs(aheadS) > CLOCK_TOLERANCE_S
      ? [`  its clock is about ${Number(Math.abs(aheadS).toPrecision(1))} s ${aheadS > 0 ? 'ahead' : 'behind'}`]
      : []),
  ];
}

function alertLines(alert: AlertReport): string[] {
  const { name, header, cap, wea, inArea, missed } = alert;
  const identity = header ?? (wea ? `WEA ${wea.messageId}, serial ${wea.serial}` : `${cap?.sender} ${cap?.identifier}`);
  const reach = alert.kind === 'cap' ? 'no area' : `reached ${inArea - missed.length} of ${inArea} in its area`;
  const line = (verb: string, { unit, via, source, lateS }: Passage, ...more: (string | false)[]): string => {
    const words = [`by ${via}${source && ` (${source})`}`, lateS !== null && `${lateS} s after issue`, ...more];
    return `  ${verb.padEnd(7)} ${unit}: ${words.filter(Boolean).join(', ')}`;
  };
  const { alerts, updates, cancels, tests } = alert.messages;
  const kinds = [counted(alerts + tests, 'alert'), counted(updates, 'update'), counted(cancels, 'cancel')];
  return [
    `${toSecond(alert.firstAt)} ${name}: ${reach}: ${identity}`,
    ...alert.heard.map((each) =>
      line(
        'heard',
        each,
        each.behindS ? `${each.behindS} s after the first` : 'first',
        each.validation === 'recovered' && 'recovered from unequal bursts',
        each.signature === 'invalid' && 'invalid signature',
        !each.inArea && alert.kind !== 'cap' && 'outside the area',
      ),
    ),
    ...alert.aired.map((each) =>
      line('aired', each, each.relayS !== null && `${each.relayS} s after hearing`, !each.complete && 'cut short'),
    ),
    ...(alerts + updates + cancels + tests > 1 ? [`  in all  ${kinds.join(', ')}`] : []),
    ...missed.map(({ unit, down }) => `  MISSED  ${unit}${down ? ': down, so a receipt may yet come' : ''}`),
  ];
}

function summaryLines(summary: Summary): string[] {
  const { units, down, alerts, updates, cancels, tests, inArea, missed, unreadable, overflowed } = summary;
  const delay = (name: string, spread: Spread | null): string[] =>
    spread
      ? [`  ${name}: median ${spread.medianS} s, 95% ${spread.p95S} s, most ${spread.maxS} s, of ${spread.count}`]
      : [];
  const kinds = [
    counted(alerts, 'alert'),
    counted(updates, 'update'),
    counted(cancels, 'cancel'),
    counted(tests, 'test'),
  ];
  return [
    `${counted(units, 'unit')}, ${down} down; ${kinds.join(', ')}; ${missed} of ${inArea} deliveries missed`,
    ...Object.entries(summary.heard).flatMap(([via, spread]) =>
      delay(via === 'wea' ? 'first unit to each, by wea' : `issue to heard, by ${via}`, spread),
    ),
    ...delay('heard to air', summary.relay),
    ...delay('issue to air', summary.endToEnd),
    ...(unreadable ? [`  skipped: ${counted(unreadable, 'message')} that this release cannot read`] : []),
    ...(overflowed
      ? [`  INCOMPLETE: ${counted(overflowed, 'message')} did not fit. Lower keep_days on the units`]
      : []),
  ];
}

export class ReportPrinter {
  #shown = new Map<string, Set<string>>();

  constructor(private readonly json: boolean | undefined) {}

  async show({ units, alerts, summary }: FleetReport): Promise<void> {
    const records = [
      ...units.map((unit) => [`unit ${unit.unit}`, unit, unitLines(unit)] as const),
      ...alerts.map((alert) => [alert.id, alert, alertLines(alert)] as const),
      ['summary', summary, summaryLines(summary)] as const,
    ];
    const before = this.#shown;
    this.#shown = new Map(records.map(([key, , lines]) => [key, new Set(lines)]));
    for (const [key, record, lines] of records) {
      const fresh = lines.filter((line) => !before.get(key)?.has(line));
      if (!fresh.length && before.get(key)?.size === this.#shown.get(key)?.size) continue;
      if (this.json) print(true, record, '');
      else for (const line of new Set([lines[0] ?? '', ...fresh])) print(false, record, line);
      await drained();
    }
  }
}
