// County names: the Census Bureau's 2010 list, brought up to date. That vintage is the right base, since SAME
// still uses Connecticut's eight counties, which later lists replace with planning regions.

import { COUNTIES } from './generated/counties.js';

/** By SSCCC. Retired codes keep their names, since old recordings and unmaintained encoders still carry them. */
const CORRECTIONS: Record<string, string> = {
  // Made or renamed since 2010.
  '02063': 'Chugach Census Area',
  '02066': 'Copper River Census Area',
  '02158': 'Kusilvak Census Area',
  '02195': 'Petersburg Borough',
  '22059': 'LaSalle Parish',
  '46102': 'Oglala Lakota County',
  // The states of Micronesia and Palau (FIPS 6-4), which the list leaves out.
  '64002': 'Chuuk',
  '64005': 'Kosrae',
  '64040': 'Pohnpei',
  '64060': 'Yap',
  '70002': 'Aimeliik',
  '70004': 'Airai',
  '70010': 'Angaur',
  '70050': 'Hatohobei',
  '70100': 'Kayangel',
  '70150': 'Koror',
  '70212': 'Melekeok',
  '70214': 'Ngaraard',
  '70218': 'Ngarchelong',
  '70222': 'Ngardmau',
  '70224': 'Ngatpang',
  '70226': 'Ngchesar',
  '70227': 'Ngeremlengui',
  '70228': 'Ngiwal',
  '70350': 'Peleliu',
  '70370': 'Sonsorol',
  // The list has no accents.
  '35013': 'Doña Ana County',
  '72011': 'Añasco Municipio',
  '72021': 'Bayamón Municipio',
  '72029': 'Canóvanas Municipio',
  '72033': 'Cataño Municipio',
  '72045': 'Comerío Municipio',
  '72055': 'Guánica Municipio',
  '72075': 'Juana Díaz Municipio',
  '72083': 'Las Marías Municipio',
  '72087': 'Loíza Municipio',
  '72091': 'Manatí Municipio',
  '72097': 'Mayagüez Municipio',
  '72111': 'Peñuelas Municipio',
  '72117': 'Rincón Municipio',
  '72119': 'Río Grande Municipio',
  '72125': 'San Germán Municipio',
  '72131': 'San Sebastián Municipio',
};

/** Only names that were found are kept, so it cannot outgrow the list. */
const found = new Map<string, string>();

/** The name for five digits, SSCCC. Searching the text spares every start a table to build. */
export function countyName(stateAndCounty: string): string | undefined {
  const name =
    found.get(stateAndCounty) ??
    CORRECTIONS[stateAndCounty] ??
    new RegExp(`^${stateAndCounty}(.+)`, 'm').exec(COUNTIES)?.[1];
  if (name) found.set(stateAndCounty, name);
  return name;
}

const RETIRED = ['02261', '02270', '46113', '51515'];

export const isCurrentCounty = (stateAndCounty: string): boolean =>
  !RETIRED.includes(stateAndCounty) && countyName(stateAndCounty) !== undefined;

/** SSCCC and name, of each county that is in use. */
export function allCounties(): [code: string, name: string][] {
  const listed = COUNTIES.split('\n').map((line): [string, string] => [line.slice(0, 5), line.slice(5)]);
  return [...new Map([...listed, ...Object.entries(CORRECTIONS)])].filter(([code]) => !RETIRED.includes(code));
}
