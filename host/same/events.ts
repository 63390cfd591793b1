// Originator and event codes, with the terms of 47 CFR 11.31(d) and (e).

export type Significance = 'warning' | 'watch' | 'emergency' | 'statement' | 'test' | 'unknown';

export interface EventInfo {
  code: string;
  /** For a code that no table lists, a name that holds the code itself. */
  name: string;
  significance: Significance;
  /** Whether it is one of the national codes, which apply whatever locations they carry. */
  national: boolean;
  /** `part11`: in the FCC's table. `other`: retired, Canadian, or used by weather radio alone. */
  listed: 'part11' | 'other' | 'no';
}

const ORIGINATORS: Record<string, string> = {
  EAS: 'EAS Participant',
  CIV: 'Civil authorities',
  WXR: 'National Weather Service',
  PEP: 'United States Government',
};

/** The originators that may be sent. */
export const ORIGINATOR_CODES: readonly string[] = Object.keys(ORIGINATORS);

const PART_11_EVENTS: Record<string, string> = {
  ADR: 'Administrative Message',
  AVA: 'Avalanche Watch',
  AVW: 'Avalanche Warning',
  BLU: 'Blue Alert',
  BZW: 'Blizzard Warning',
  CAE: 'Child Abduction Emergency',
  CDW: 'Civil Danger Warning',
  CEM: 'Civil Emergency Message',
  CFA: 'Coastal Flood Watch',
  CFW: 'Coastal Flood Warning',
  DMO: 'Practice/Demo Warning',
  DSW: 'Dust Storm Warning',
  EAN: 'National Emergency Message',
  EQW: 'Earthquake Warning',
  EVI: 'Evacuation Immediate',
  EWW: 'Extreme Wind Warning',
  FFA: 'Flash Flood Watch',
  FFS: 'Flash Flood Statement',
  FFW: 'Flash Flood Warning',
  FLA: 'Flood Watch',
  FLS: 'Flood Statement',
  FLW: 'Flood Warning',
  FRW: 'Fire Warning',
  HLS: 'Hurricane Statement',
  HMW: 'Hazardous Materials Warning',
  HUA: 'Hurricane Watch',
  HUW: 'Hurricane Warning',
  HWA: 'High Wind Watch',
  HWW: 'High Wind Warning',
  LAE: 'Local Area Emergency',
  LEW: 'Law Enforcement Warning',
  MEP: 'Missing and Endangered Persons',
  NMN: 'Network Message Notification',
  NPT: 'Nationwide Test of the Emergency Alert System',
  NUW: 'Nuclear Power Plant Warning',
  RHW: 'Radiological Hazard Warning',
  RMT: 'Required Monthly Test',
  RWT: 'Required Weekly Test',
  SMW: 'Special Marine Warning',
  SPS: 'Special Weather Statement',
  SPW: 'Shelter in Place Warning',
  SSA: 'Storm Surge Watch',
  SSW: 'Storm Surge Warning',
  SVA: 'Severe Thunderstorm Watch',
  SVR: 'Severe Thunderstorm Warning',
  SVS: 'Severe Weather Statement',
  TOA: 'Tornado Watch',
  TOE: '911 Telephone Outage Emergency',
  TOR: 'Tornado Warning',
  TRA: 'Tropical Storm Watch',
  TRW: 'Tropical Storm Warning',
  TSA: 'Tsunami Watch',
  TSW: 'Tsunami Warning',
  VOW: 'Volcano Warning',
  WSA: 'Winter Storm Watch',
  WSW: 'Winter Storm Warning',
};

const OTHER_EVENTS: Record<string, string> = {
  BHW: 'Biological Hazard Warning',
  BWW: 'Boil Water Warning',
  CHW: 'Chemical Hazard Warning',
  CWW: 'Contaminated Water Warning',
  DBA: 'Dam Watch',
  DBW: 'Dam Break Warning',
  DEW: 'Contagious Disease Warning',
  EAT: 'Emergency Action Termination',
  EVA: 'Evacuation Watch',
  FCW: 'Food Contamination Warning',
  FSW: 'Flash Freeze Warning',
  FZW: 'Freeze Warning',
  IBW: 'Iceberg Warning',
  IFW: 'Industrial Fire Warning',
  LSW: 'Land Slide Warning',
  NAT: 'National Audible Test',
  NIC: 'National Information Center',
  NST: 'National Silent Test',
  POS: 'Power Outage Statement',
  SQW: 'Snow Squall Warning',
  TXB: 'Transmitter Backup On',
  TXF: 'Transmitter Carrier Off',
  TXO: 'Transmitter Carrier On',
  TXP: 'Transmitter Primary On',
  WFA: 'Wild Fire Watch',
  WFW: 'Wild Fire Warning',
};

const NATIONAL_EVENTS = ['EAN', 'EAT', 'NAT', 'NIC', 'NPT', 'NST'];

/** Codes that are older than the last-letter convention, or outside it. */
const IRREGULAR: [Significance, string[]][] = [
  ['warning', ['BLU', 'CEM', 'EAN', 'EVI', 'SVR', 'TOR']],
  ['emergency', ['MEP']],
  ['statement', ['ADR', 'EAT', 'NIC', 'NMN', 'TXB', 'TXF', 'TXO', 'TXP']],
  ['test', ['DMO', 'NAT', 'NPT', 'NST', 'RMT', 'RWT']],
];

const BY_LAST_LETTER: Record<string, Significance> = { W: 'warning', A: 'watch', E: 'emergency', S: 'statement' };

export const PART_11_CODES: readonly string[] = Object.keys(PART_11_EVENTS);

const lookUp = <Value>(table: Record<string, Value>, key: string): Value | undefined =>
  Object.hasOwn(table, key) ? table[key] : undefined;

/** Describes any event code. An unlisted one takes its significance from its last letter, as new codes are meant to. */
export function eventInfo(code: string): EventInfo {
  const significance =
    IRREGULAR.find(([, codes]) => codes.includes(code))?.[0] ?? BY_LAST_LETTER[code.charAt(2)] ?? 'unknown';
  const official = lookUp(PART_11_EVENTS, code);
  const name = official ?? lookUp(OTHER_EVENTS, code);
  return {
    code,
    name: name ?? `Unrecognized ${significance === 'unknown' ? 'event' : significance} (${code})`,
    significance,
    national: NATIONAL_EVENTS.includes(code),
    listed: official ? 'part11' : name ? 'other' : 'no',
  };
}

interface Sender {
  originator: string;
  station: string;
  issued?: string;
}

/**
 * Where a header comes from, if not the United States. Both countries' location codes collide with US ones.
 * Mexico's earthquake warning system, SASMEX, numbers its transmitters (XCMX/011), and some send a six-digit time.
 * A broadcaster on the border (XHAB/925) relays US alerts, with their US places.
 */
export function countryOf({ station, issued }: Sender): 'Canada' | 'Mexico' | undefined {
  const id = station.trim().toUpperCase();
  if (id.startsWith('EC/')) return 'Canada';
  const isSasmex = /^X(?:[A-Z]{3}[/ ]0|[^EH][A-Z]{2}[/ ]\d)\d/.test(id) || (id.startsWith('X') && issued?.length === 6);
  return isSasmex ? 'Mexico' : undefined;
}

export function originatorName(sender: Sender): string {
  const country = sender.originator !== 'CIV' && countryOf(sender);
  if (country) return country === 'Canada' ? 'Environment Canada' : 'SASMEX';
  return lookUp(ORIGINATORS, sender.originator) ?? `Unrecognized originator (${sender.originator})`;
}

export const ALL_CODES: readonly string[] = Object.keys({ ...PART_11_EVENTS, ...OTHER_EVENTS });
