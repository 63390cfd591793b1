// The weather service's Valid Time Event Code (NWS Instruction 10-1703), which ties a warning to its follow-ups.
//
//   /O.CON.KCLE.TO.W.0007.000000T0000Z-260608T1915Z/
//    |  |    |   | |   |       begin        end          all zeros: already begun, or until further notice
//    |  |    |   | |   the event's number, counted through the year
//    |  |    |   | significance: W warning, A watch, Y advisory, S statement
//    |  |    |   phenomenon
//    |  |    office
//    |  action
//    O operational, T test, E experimental, X an experimental code in an operational product

import { type CapInfo, firstParameter, valuesNamed } from './alert.js';

export interface Vtec {
  productClass: string;
  action: string;
  /** Such as `KCLE.TO.W.0007`. */
  event: string;
  /** The SAME code of the warning or watch itself, if it has one. A follow-up often has another. */
  code?: string;
  /** Absent once it has begun. */
  beginMs?: number;
  /** Null is "until further notice". */
  endMs: number | null;
}

const VTEC = /([A-Z])\.([A-Z]{3})\.([A-Z]{4}\.([A-Z]{2}\.[A-Z])\.\d{4})\.(\d{6}T\d{4})Z-(\d{6}T\d{4})Z/g;
const MAX_CODES = 8;

/** Each phenomenon's warning, and then its watch. */
const SAME_CODES: Record<string, string> = {
  ...{ TO: 'TOR TOA', SV: 'SVR SVA', FF: 'FFW FFA', FA: 'FLW FFA', FL: 'FLW FLA', CF: 'CFW CFA', MA: 'SMW' },
  ...{ HU: 'HUW HUA', TY: 'HUW HUA', TR: 'TRW TRA', SS: 'SSW SSA', TS: 'TSW TSA', EW: 'EWW', HW: 'HWW HWA' },
  ...{ WS: 'WSW WSA', IS: 'WSW', BZ: 'BZW', SQ: 'SQW', DS: 'DSW' },
};

export const endsEvent = ({ action }: Vtec): boolean => ['CAN', 'UPG', 'EXP'].includes(action);

const timeOf = (stamp = ''): number | undefined =>
  Date.parse(stamp.replace(/(..)(..)(..)T(..)(..)/, '20$1-$2-$3T$4:$5Z')) || undefined;

export function vtecsOf(info: CapInfo): Vtec[] {
  const matches = [...valuesNamed(info.parameters, 'VTEC').join(' ').toUpperCase().matchAll(VTEC)];
  return matches.slice(0, MAX_CODES).map(([, productClass = '', action = '', event = '', kind = '', begin, end]) => ({
    productClass,
    action,
    event,
    code: SAME_CODES[kind.slice(0, 2)]?.split(' ')['WA'.indexOf(kind.slice(3))],
    beginMs: timeOf(begin),
    endMs: timeOf(end) ?? null,
  }));
}

/** Those that name a real event. Routine products all have the number 0000. */
export const eventVtecsOf = (info: CapInfo | undefined): Vtec[] =>
  (info ? vtecsOf(info) : []).filter(({ productClass, event }) => productClass === 'O' && !event.endsWith('0000'));

/** The weather service's feed also carries other people's alerts, and it sends some of theirs as its own. */
export function isFromWeatherService(sender: string, info: CapInfo): boolean {
  const originator = firstParameter(info, 'EAS-ORG');
  return /[@.]noaa\.gov$/i.test(sender) || (originator ? originator === 'WXR' : vtecsOf(info).length > 0);
}

export const isTornadoObserved = (info: CapInfo): boolean =>
  firstParameter(info, 'tornadoDetection')?.toUpperCase() === 'OBSERVED';

/** From 0 to 2, by the damage tag: a tornado emergency, a flash flood emergency or a destructive storm is 2. */
export function threatOf({ parameters, headline, description }: CapInfo): number {
  const tags = parameters
    .filter(({ name }) => /DamageThreat$|^snowSquallImpact$/i.test(name))
    .map(({ value }) => value);
  if (tags.length)
    return /CATASTROPHIC|DESTRUCTIVE/i.test(`${tags}`) ? 2 : +/CONSIDERABLE|SIGNIFICANT/i.test(`${tags}`);
  const words = [headline, ...valuesNamed(parameters, 'NWSheadline'), description].join(' ');
  return /\b(tornado|flash\s+flood)\s+emergency\s+for\b/i.test(words) ? 2 : 0;
}
