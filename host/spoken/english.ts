// English as it is spoken in the United States.

import { toCardinal, toOrdinal } from 'n2words/en-US';
import { tableOf } from './rule.js';
import type { Vocabulary } from './vocabulary.js';

const MONTHS = 'January February March April May June July August September October November December'.split(' ');

const lastPair = (value: number): string => `${value < 10 ? 'oh ' : ''}${toCardinal(value)}`;

/** In pairs: "five thirty-nine", "twenty twenty-six". */
function label(value: number): string {
  if (value < 100 || value > 9999 || value % 1000 === 0 || (value > 2000 && value < 2010)) return toCardinal(value);
  return `${toCardinal(Math.floor(value / 100))} ${value % 100 ? lastPair(value % 100) : 'hundred'}`;
}

export const ENGLISH: Vocabulary = {
  language: 'en',
  count: (value) => toCardinal(value),
  ordinal: (value) => (value ? toOrdinal(value) : 'zeroth'),
  label,
  fraction(whole, numerator, denominator, [singular, plural] = ['', '']) {
    const name = { 2: 'half', 4: 'quarter' }[denominator] ?? toOrdinal(denominator);
    if (numerator === 1)
      return whole
        ? `${toCardinal(whole)} and ${denominator === 2 ? 'a' : 'one'} ${name} ${plural}`
        : `one ${name} ${singular}`;
    const parts = `${toCardinal(numerator)} ${name}s`;
    if (whole) return `${toCardinal(whole)} and ${parts} ${plural}`;
    return singular ? `${parts} of ${/^(inch|hour)/.test(singular) ? 'an' : 'a'} ${singular}` : parts;
  },
  clock({ hour, minute, half }) {
    const isMilitary = !half && (hour === 0 || hour > 12);
    const onTheHour = half ? '' : isMilitary ? 'hundred' : "o'clock";
    // With stops, since espeak-ng reads "AM" as the verb.
    const words = [toCardinal(hour), minute ? lastPair(minute) : onTheHour, half && { am: 'A.M.', pm: 'P.M.' }[half]];
    return words.filter(Boolean).join(' ');
  },
  date: (month, day, year) => `${MONTHS[month - 1]} ${toOrdinal(day)}${year ? `, ${label(year)}` : ''}`,
  months: MONTHS,
  weekdays: 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' '),
  dateCues: 'on until till through thru since from by before after'.split(' '),
  dialCues: 'call calling dial dialing text contact phone'.split(' '),
  shortWords: `a am an as at be by do go he if in is it me my no of on or so to up us we air all and any are ash bay big
    but can car day dam dry due end far few fog for gas get has her him his hot how ice its low man may mud new non not
    now off oil old one our out red run sea see set she six ten the top try two use via was way wet who why you`.split(
    /\s+/,
  ),
  zones: tableOf(`EST=Eastern Standard Time, EDT=Eastern Daylight Time, ET=Eastern Time, CST=Central Standard Time,
    CDT=Central Daylight Time, CT=Central Time, MST=Mountain Standard Time, MDT=Mountain Daylight Time,
    MT=Mountain Time, PST=Pacific Standard Time, PDT=Pacific Daylight Time, PT=Pacific Time,
    AKST=Alaska Standard Time, AKDT=Alaska Daylight Time, HST=Hawaii Standard Time, HDT=Hawaii Daylight Time,
    HAST=Hawaii Standard Time, HADT=Hawaii Daylight Time, AST=Atlantic Standard Time, ADT=Atlantic Daylight Time,
    SST=Samoa Standard Time, CHST=Chamorro Standard Time, UTC=Universal Time, Z=Universal Time,
    GMT=Greenwich Mean Time`),
  units: tableOf(`mph=mile per hour/miles per hour, km/h=kilometer per hour/kilometers per hour, kt=knot/knots,
    nm=nautical mile/nautical miles, mi=mile/miles, sq mi=square mile/square miles, km=kilometer/kilometers,
    m=meter/meters, cm=centimeter/centimeters, mm=millimeter/millimeters, ft=foot/feet, in=inch/inches, yd=yard/yards,
    lb=pound/pounds, gal=gallon/gallons, hr=hour/hours, min=minute/minutes, sec=second/seconds, yr=year/years,
    mb=millibar/millibars, cfs=cubic foot per second/cubic feet per second, kcfs=thousand cubic feet per second,
    mhz=megahertz, khz=kilohertz, ppm=part per million/parts per million, %=percent, °=degree/degrees,
    °f=degree Fahrenheit/degrees Fahrenheit, °c=degree Celsius/degrees Celsius, $=dollar/dollars`),
  compass: tableOf('N=north, S=south, E=east, W=west, NE=northeast, NW=northwest, SE=southeast, SW=southwest'),
  routes: tableOf(`I=Interstate, IH=Interstate, US=U S, SR=State Route, SH=State Highway, CR=County Road, FM=F M,
    RM=R M, RT=Route, RTE=Route, HWY=Highway, MM=mile marker, MP=milepost`),
  abbreviations: tableOf(`approx=approximately, dept=department, govt=government, natl=national, intl=international,
    cnty=County, twp=Township, hwy=Highway, hwys=Highways, rte=Route, mtn=Mountain, mtns=Mountains, bldg=building,
    apt=apartment, evac=evacuation, emerg=emergency, mgmt=management, tstm=thunderstorm, tstms=thunderstorms,
    thru=through, etc=et cetera, e.g=for example, i.e=that is, vs=versus, w/=with, w/o=without, y/o=year old,
    hrs=hours, pls=please`),
  acronyms: tableOf(`NWS=National Weather Service, NOAA=Noah, FEMA=Feema, AFB=Air Force Base, NB=northbound,
    SB=southbound, EB=eastbound, WB=westbound, ASAP=as soon as possible, MSL=above sea level, AGL=above ground level,
    RH=relative humidity, PD=Police Department, FD=Fire Department, IPAWS=eye paws`),
  states: {},
  marks: tableOf('.=dot, /=slash, -=dash, _=underscore, @=at'),
  words: {
    and: 'and',
    or: 'or',
    to: 'to',
    per: 'per',
    at: 'at',
    point: 'point',
    plus: 'plus',
    minus: 'minus',
    number: 'number',
    extension: 'extension',
    over: 'more than',
    under: 'less than',
    about: 'about',
    allHours: 'twenty-four seven',
    star: 'star',
    pound: 'pound',
  },
};
