// The time zone of a place (49 CFR 71). A county that a zone's border crosses has the zone of most of its ZIP codes.

import { countyName } from './counties.js';
import { STATES } from './regions.js';

const STATES_BY_ZONE: Record<string, string> = {
  'America/New_York': 'CT DC DE FL GA KY MA MD ME NC NH NJ NY OH PA RI SC VA VT WV',
  'America/Detroit': 'MI',
  'America/Indiana/Indianapolis': 'IN',
  'America/Chicago': 'AL AR IA IL KS LA MN MO MS ND NE OK SD TN TX WI',
  'America/Denver': 'CO MT NM UT WY',
  'America/Boise': 'ID',
  'America/Phoenix': 'AZ',
  'America/Los_Angeles': 'CA NV OR WA',
  'America/Anchorage': 'AK',
  'America/Puerto_Rico': 'PR',
  'America/St_Thomas': 'VI',
  'Pacific/Honolulu': 'HI',
  'Pacific/Pago_Pago': 'AS',
  'Pacific/Guam': 'GU',
  'Pacific/Saipan': 'MP',
  'Pacific/Pohnpei': 'FM',
  'Pacific/Majuro': 'MH',
  'Pacific/Palau': 'PW',
};

/** By state: its other zone, and the counties in that. */
const OTHER_ZONES: Record<string, [zone: string, counties: string]> = {
  // The Navajo Nation keeps daylight saving time.
  AZ: ['America/Denver', 'Apache'],
  FL: ['America/Chicago', 'Bay, Calhoun, Escambia, Holmes, Jackson, Okaloosa, Santa Rosa, Walton, Washington'],
  ID: [
    'America/Los_Angeles',
    'Benewah, Bonner, Boundary, Clearwater, Idaho, Kootenai, Latah, Lewis, Nez Perce, Shoshone',
  ],
  IN: [
    'America/Chicago',
    'Gibson, Jasper, Lake, LaPorte, Newton, Perry, Porter, Posey, Spencer, Starke, Vanderburgh, Warrick',
  ],
  KS: ['America/Denver', 'Greeley, Hamilton, Sherman, Wallace'],
  KY: [
    'America/Chicago',
    `Adair, Allen, Ballard, Barren, Breckinridge, Butler, Caldwell, Calloway, Carlisle, Christian, Clinton, Crittenden,
    Cumberland, Daviess, Edmonson, Fulton, Graves, Grayson, Green, Hancock, Hart, Henderson, Hickman, Hopkins,
    Livingston, Logan, Lyon, McCracken, McLean, Marshall, Metcalfe, Monroe, Muhlenberg, Ohio, Russell, Simpson, Todd,
    Trigg, Union, Warren, Webster`,
  ],
  MI: ['America/Menominee', 'Dickinson, Gogebic, Iron, Menominee'],
  ND: ['America/Denver', 'Adams, Billings, Bowman, Dunn, Golden Valley, Grant, Hettinger, Slope, Stark'],
  NE: [
    'America/Denver',
    `Arthur, Banner, Box Butte, Chase, Cheyenne, Dawes, Deuel, Dundy, Garden, Grant, Hooker, Keith, Kimball, Morrill,
    Perkins, Scotts Bluff, Sheridan, Sioux`,
  ],
  OR: ['America/Boise', 'Malheur'],
  SD: [
    'America/Denver',
    `Bennett, Butte, Corson, Custer, Dewey, Fall River, Haakon, Harding, Jackson, Lawrence, Meade, Oglala Lakota,
    Pennington, Perkins, Shannon, Stanley, Ziebach`,
  ],
  TN: [
    'America/New_York',
    `Anderson, Blount, Bradley, Campbell, Carter, Claiborne, Cocke, Grainger, Greene, Hamblen, Hamilton, Hancock,
    Hawkins, Jefferson, Johnson, Knox, Loudon, McMinn, Meigs, Monroe, Morgan, Polk, Rhea, Roane, Scott, Sevier,
    Sullivan, Unicoi, Union, Washington`,
  ],
  TX: ['America/Denver', 'El Paso, Hudspeth'],
};

/** SSCCC of the counties that keep two times, by law or, near Columbus in Georgia, by custom. */
const SPLIT = '01017 01081 01113 02016 04001 04005 04017 12045 16049 31031 32007 38025 38053 38085 41045 46117 48109';

const stateOf = (code: string): string | undefined => STATES.get(Number(code.slice(1, 3)))?.[0];

/** For six digits. Undefined for the whole nation, and at sea. */
export function timeZoneOf(code: string): string | undefined {
  const state = stateOf(code);
  if (!state) return undefined;
  const [other, counties = ''] = OTHER_ZONES[state] ?? [];
  const isOther = other && counties.split(/,\s+/).some((name) => `${name} County` === countyName(code.slice(1)));
  return isOther ? other : Object.keys(STATES_BY_ZONE).find((zone) => STATES_BY_ZONE[zone]?.includes(state));
}

/** Whether some of the place keeps another time than `timeZoneOf` gives. */
export const hasTwoZones = (code: string): boolean =>
  code.endsWith('000') ? (stateOf(code) ?? '') in OTHER_ZONES : SPLIT.includes(code.slice(1));

/** `Intl` has only an offset for these. */
const LABELS: Record<string, string> = { 'pacific/guam': 'ChST', 'pacific/saipan': 'ChST', 'pacific/pago_pago': 'SST' };

/** What the weather service calls a zone, where `Intl` does not know. */
export const zoneLabel = (timeZone: string): string | undefined => LABELS[timeZone.toLowerCase()];

const BY_ABBREVIATION: [RegExp, string][] = [
  [/^(ED?T|Eastern)$/i, 'America/New_York'],
  [/^(CD?T|Central)$/i, 'America/Chicago'],
  [/^(MD?T|Mountain)$/i, 'America/Denver'],
  [/^(PD?T|Pacific)$/i, 'America/Los_Angeles'],
  [/^AK[SD]?T$/i, 'America/Anchorage'],
  [/^(HAST|HT)$/i, 'Pacific/Honolulu'],
  [/^ChST$/i, 'Pacific/Guam'],
];

/** The zone for one of the US abbreviations that `Intl` does not take, such as EDT. */
export const zoneAbbreviated = (text: string): string | undefined =>
  BY_ABBREVIATION.find(([form]) => form.test(text))?.[1];
