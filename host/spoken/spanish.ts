// Spanish as it is spoken in the United States. A model wrote these words, and no translator has reviewed them.

import { toCardinal, toOrdinal } from 'n2words/es-MX';
import { SPANISH_REGIONS } from '../cap/spanish.js';
import { tableOf } from './rule.js';
import type { Vocabulary } from './vocabulary.js';

const MONTHS = 'enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre'.split(' ');
/** Words that often follow a number, and are not what it counts. */
const NOT_NOUN =
  /^(.{0,2}|las|los|una|del|con|por|que|sin|para|hasta|desde|entre|sobre|hacia|ahora|como|está|esta|norte|sur|este|oeste)$|^\p{Lu}/u;
const FEMININE =
  /^(?!días?$|sistemas?$).*(as?|ión|iones|dad|dades)$|^(calles?|partes?|noches?|mujer|mujeres|vez|veces)$/;

const shortened = (words: string): string => words.replace(/veintiuno$/, 'veintiún').replace(/uno$/, 'un');

/** The library knows nothing of "veintiún mil", and its feminine of 101 is wrong, so agreement is made here. */
function count(value: number, noun = ''): string {
  const words = toCardinal(value).replace(/\S*uno(?= mil)/g, shortened);
  if (NOT_NOUN.test(noun)) return words;
  if (FEMININE.test(noun)) return words.replace(/uno$/, 'una').replace(/ientos(?!.*millones)/g, 'ientas');
  return shortened(words);
}

function partOfDay(hour: number, half: 'am' | 'pm'): string {
  if (hour === 12) return half === 'am' ? 'de la noche' : 'del mediodía';
  if (half === 'am') return hour < 6 ? 'de la madrugada' : 'de la mañana';
  return hour < 8 ? 'de la tarde' : 'de la noche';
}

export const SPANISH: Vocabulary = {
  language: 'es',
  count,
  ordinal: (value) => (value > 0 && value <= 10 ? toOrdinal(value) : count(value)),
  label: (value) => count(value),
  fraction(whole, numerator, denominator, [singular, plural] = ['', '']) {
    const half = FEMININE.test(singular.split(' ')[0] ?? '') ? 'media' : 'medio';
    const name = { 3: 'tercio', 16: 'dieciseisavo' }[denominator] ?? toOrdinal(denominator);
    const parts = denominator === 2 ? half : numerator === 1 ? `un ${name}` : `${count(numerator)} ${name}s`;
    if (whole) return `${count(whole, singular.split(' ')[0])} ${whole === 1 ? singular : plural} y ${parts}`;
    return singular && denominator > 2 ? `${parts} de ${singular}` : `${parts} ${singular}`;
  },
  clock: ({ hour, minute, half }) =>
    [count(hour, 'hora'), minute && `y ${count(minute)}`, half && partOfDay(hour, half)].filter(Boolean).join(' '),
  date: (month, day, year) =>
    `${day === 1 ? 'primero' : count(day)} de ${MONTHS[month - 1]}${year ? ` de ${count(year)}` : ''}`,
  months: MONTHS,
  weekdays: 'domingo lunes martes miércoles jueves viernes sábado'.split(' '),
  dateCues: ['el', 'del'],
  dialCues: ['al', 'marque', 'marque el', 'llame'],
  shortWords:
    'al de el en es ha la le lo mi ni no se si su un va ve ya con del hay hoy las los más por que río sin son sur sus una use'.split(
      ' ',
    ),
  zones: tableOf(`EST=hora estándar del este, EDT=hora de verano del este, ET=hora del este,
    CST=hora estándar del centro, CDT=hora de verano del centro, CT=hora del centro, MST=hora estándar de la montaña,
    MDT=hora de verano de la montaña, MT=hora de la montaña, PST=hora estándar del Pacífico,
    PDT=hora de verano del Pacífico, PT=hora del Pacífico, AKST=hora estándar de Alaska,
    AKDT=hora de verano de Alaska, HST=hora estándar de Hawái, HDT=hora de verano de Hawái,
    HAST=hora estándar de Hawái, HADT=hora de verano de Hawái, AST=hora estándar del Atlántico,
    ADT=hora de verano del Atlántico, SST=hora estándar de Samoa, CHST=hora estándar chamorra, UTC=hora universal,
    Z=hora universal, GMT=hora de Greenwich`),
  units: tableOf(`mph=milla por hora/millas por hora, km/h=kilómetro por hora/kilómetros por hora, kt=nudo/nudos,
    nm=milla náutica/millas náuticas, mi=milla/millas, sq mi=milla cuadrada/millas cuadradas, km=kilómetro/kilómetros,
    m=metro/metros, cm=centímetro/centímetros, mm=milímetro/milímetros, ft=pie/pies, in=pulgada/pulgadas,
    pulg=pulgada/pulgadas, yd=yarda/yardas, lb=libra/libras, gal=galón/galones, hr=hora/horas, min=minuto/minutos,
    sec=segundo/segundos, seg=segundo/segundos,
    mb=milibar/milibares, cfs=pie cúbico por segundo/pies cúbicos por segundo, mhz=megahercios,
    khz=kilohercios, ppm=parte por millón/partes por millón, %=por ciento, °=grado/grados,
    °f=grado Fahrenheit/grados Fahrenheit, °c=grado Celsius/grados Celsius, $=dólar/dólares`),
  compass: tableOf('N=norte, S=sur, E=este, W=oeste, NE=noreste, NW=noroeste, SE=sureste, SW=suroeste'),
  routes: tableOf(`I=Interestatal, IH=Interestatal, US=U S, SR=ruta estatal, SH=carretera estatal,
    CR=camino del condado, FM=F M, RM=R M, RT=ruta, RTE=ruta, HWY=carretera, PR=P R, MM=milla, KM=kilómetro`),
  abbreviations: tableOf(`aprox=aproximadamente, av=avenida, avda=avenida, carr=carretera, hwy=carretera, bo=barrio,
    urb=urbanización, depto=departamento, dpto=departamento, núm=número, tel=teléfono, sr=señor, sra=señora, ud=usted,
    uds=ustedes, etc=etcétera, hrs=horas, ee.uu=Estados Unidos, ee. uu=Estados Unidos, y/o=y o`),
  acronyms: tableOf(`NWS=Servicio Nacional de Meteorología, SNM=Servicio Nacional de Meteorología, NOAA=Noa,
    FEMA=Fema, EEUU=Estados Unidos`),
  states: SPANISH_REGIONS,
  marks: tableOf('.=punto, /=barra, -=guion, _=guion bajo, @=arroba'),
  words: {
    and: 'y',
    or: 'o',
    to: 'a',
    per: 'por',
    at: 'en',
    point: 'punto',
    plus: 'más',
    minus: 'menos',
    number: 'número',
    extension: 'extensión',
    over: 'más de',
    under: 'menos de',
    about: 'aproximadamente',
    allHours: 'a toda hora',
    star: 'asterisco',
    pound: 'numeral',
  },
};
