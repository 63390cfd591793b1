// Which class of WEA alert a CAP alert is, and so which identifier it is broadcast under (47 CFR 10.400).

import { type CapAlert, type CapInfo, valuesNamed } from '../cap/alert.js';
import { quote } from '../cap/limits.js';
import { TocsinError } from '../errors.js';
import { FIRST_IMMINENT_ID, MAIN_IDS, type WeaProfile } from './classes.js';

/** The proposal's table 3. */
const NATURAL_CATEGORIES = ['env', 'fire', 'geo', 'health', 'met'];
export const MISSING_OR_WANTED = ['CAE', 'BLU', 'MEP'];

export type Handling = 'national' | 'imminent' | 'amber' | 'publicSafety' | 'localTest' | 'monthlyTest';

const HANDLINGS = new Map<string, Handling>([
  ['presidential', 'national'],
  ['national', 'national'],
  ['imminent threat', 'imminent'],
  ['earthquake', 'imminent'],
  ['amber', 'amber'],
  ['public safety', 'publicSafety'],
  ['wea test', 'localTest'],
]);

const HANDLING_OF_EVENT = new Map<string, Handling>([
  ['EAN', 'national'],
  ['CAE', 'amber'],
  ...['LAE', 'MEP', 'TOE'].map((code): [string, Handling] => [code, 'publicSafety']),
  ...['DMO', 'NPT', 'RMT', 'RWT'].map((code): [string, Handling] => [code, 'localTest']),
]);

const lower = (text = ''): string => text.toLowerCase();
export const eventOf = (info: CapInfo): string => valuesNamed(info.eventCodes, 'SAME')[0]?.toUpperCase() ?? '';

function statedHandling(alert: CapAlert, info: CapInfo, warnings: Set<string>): Handling {
  const names = new Set(
    valuesNamed(info.parameters, 'WEAHandling')
      .filter(Boolean)
      .map((name) => lower(name).replace(/\s+/g, ' ')),
  );
  if (names.size > 1) throw new TocsinError('it has more than one WEAHandling: keep one');
  const [name] = names;
  if (name === undefined) {
    warnings.add('there is no WEAHandling, which IPAWS requires, so the class follows from the event code');
    return HANDLING_OF_EVENT.get(eventOf(info)) ?? 'imminent';
  }
  // 47 CFR 10.350: only the federal gateway starts the monthly test.
  if (alert.fromCmac && name === 'required monthly test') return 'monthlyTest';
  const handling = HANDLINGS.get(name);
  if (handling) return handling;
  throw new TocsinError(
    `WEAHandling ${quote(name)} is unknown: use Presidential, Imminent Threat, Amber, Public Safety or WEA Test`,
  );
}

/** 47 CFR 10.400(b), and ATIS-0700036 table 8.1 or the proposal's table 4. */
function imminentId(info: CapInfo, profile: WeaProfile): number {
  const level = (element: 'severity' | 'urgency' | 'certainty', ...values: string[]): number => {
    const index = values.map((value) => lower(value)).indexOf(lower(info[element]));
    if (index >= 0) return index;
    throw new TocsinError(
      `an imminent threat needs ${element} ${values.join(' or ')}, not ${quote(info[element] ?? '')}: change it, or make WEAHandling Public Safety`,
    );
  };
  const base =
    FIRST_IMMINENT_ID + 4 * level('severity', 'Extreme', 'Severe') + 2 * level('urgency', 'Immediate', 'Expected');
  const likely = level('certainty', 'Observed', 'Likely');
  const natural =
    info.categories.length > 0 && info.categories.every((name) => NATURAL_CATEGORIES.includes(lower(name)));
  return base + (profile === 'proposed' ? Number(natural) : likely);
}

export function handlingOf(alert: CapAlert, info: CapInfo, profile: WeaProfile, warnings: Set<string>): Handling {
  const handling = statedHandling(alert, info, warnings);
  // Proposal 2.3
  const person = profile === 'proposed' && MISSING_OR_WANTED.includes(eventOf(info));
  return person && (handling === 'imminent' || handling === 'publicSafety') ? 'amber' : handling;
}

/** The identifier of the English broadcast. */
export function mainIdOf(alert: CapAlert, info: CapInfo, handling: Handling, profile: WeaProfile): number {
  if (lower(alert.status) === 'exercise') return MAIN_IDS.exercise;
  return handling === 'imminent' ? imminentId(info, profile) : MAIN_IDS[handling];
}
