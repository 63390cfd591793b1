// Sorts receipts into the alerts that they are about. The order in which they came makes no difference.

import { type Arrival, capKey, easKey, judgeDuplicate } from '../cap/duplicates.js';
import { parseHeader, type SameHeader } from '../same/header.js';
import type { Unit } from './ledger.js';
import type { Receipt } from './payloads.js';
import { REPEAT_MS } from './receipts.js';

export interface Sighting {
  unit: Unit;
  receipt: Receipt;
  timeMs: number;
}

export interface Gathered {
  /** The earliest first. */
  sightings: [Sighting, ...Sighting[]];
  /** Of the earliest. Absent for WEA, and for CAP that yields none. */
  header?: SameHeader;
}

interface Group extends Gathered {
  /** One for each form in which the alert came. */
  forms: Map<string, Arrival & { state: 'aired' }>;
}

/** A header has no year. */
const SAME_YEAR_MS = 180 * 86_400_000;

export const byName = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

export function gather(units: Iterable<Unit>): Gathered[] {
  const sightings = [...units].flatMap((unit) =>
    [...unit.receipts].map(([id, { receipt }]) => ({ id, unit, receipt, timeMs: Date.parse(receipt.time) })),
  );
  sightings.sort((a, b) => a.timeMs - b.timeMs || byName(a.unit.name, b.unit.name) || byName(a.id, b.id));
  const headers = new Map<string, SameHeader | undefined>();
  const kindred = new Map<string, Group[]>();
  const groups: Group[] = [];
  for (const sighting of sightings) {
    const { receipt, timeMs } = sighting;
    const text = receipt.type === 'wea' ? '' : (receipt.header ?? '');
    if (!headers.has(text)) headers.set(text, parseHeader(text));
    const header = headers.get(text);
    const id = receipt.type === 'heard' ? receipt.cap : undefined;
    // A carrier uses a serial number again once its alert is over.
    const [key, spanMs] =
      receipt.type === 'wea'
        ? [`${receipt.messageId} ${receipt.serial}`, REPEAT_MS]
        : [header ? easKey({ ...header, duration: '' }) : id ? capKey(id) : '', SAME_YEAR_MS];
    const form = `${header?.duration} ${Boolean(id)}`;
    const isSame = ({ sightings: [first], forms }: Group): boolean =>
      timeMs - first.timeMs < spanMs &&
      (!header || forms.has(form) || judgeDuplicate({ header, id }, [...forms.values()]).action !== 'queue');
    const kin = kindred.get(key) ?? [];
    let group = kin.findLast(isSame);
    if (group) group.sightings.push(sighting);
    else {
      group = { sightings: [sighting], header, forms: new Map() };
      groups.push(group);
      kin.push(group);
      kindred.set(key, kin);
    }
    if (header) group.forms.set(form, { header, id, state: 'aired' });
  }
  return groups;
}
