// Spanish terms for the codes in a header. Part 11 gives none, so these are this project's own, in the usage of the
// National Weather Service: a warning is an "aviso" and a watch a "vigilancia".

import { describePlace, type MarineZones } from '../same/places.js';
import { STATES } from '../same/regions.js';

/** Each with its verb. */
export const SPANISH_SUBJECTS: Record<string, string> = {
  EAS: 'Un participante del EAS ha',
  CIV: 'Las autoridades civiles han',
  WXR: 'El Servicio Nacional de Meteorología ha',
  PEP: 'El Gobierno de los Estados Unidos ha',
};

/** Each with its article. */
const EVENTS: Record<string, string> = {
  ADR: 'un Mensaje Administrativo',
  AVA: 'una Vigilancia de Avalancha',
  AVW: 'un Aviso de Avalancha',
  BLU: 'una Alerta Azul',
  BZW: 'un Aviso de Ventisca',
  CAE: 'una Emergencia por Secuestro de un Menor',
  CDW: 'un Aviso de Peligro Civil',
  CEM: 'un Mensaje de Emergencia Civil',
  CFA: 'una Vigilancia de Inundación Costera',
  CFW: 'un Aviso de Inundación Costera',
  DMO: 'un Aviso de Práctica o Demostración',
  DSW: 'un Aviso de Tormenta de Polvo',
  EAN: 'un Mensaje de Emergencia Nacional',
  EQW: 'un Aviso de Terremoto',
  EVI: 'una Orden de Evacuación Inmediata',
  EWW: 'un Aviso de Vientos Extremos',
  FFA: 'una Vigilancia de Inundación Repentina',
  FFS: 'un Comunicado de Inundación Repentina',
  FFW: 'un Aviso de Inundación Repentina',
  FLA: 'una Vigilancia de Inundación',
  FLS: 'un Comunicado de Inundación',
  FLW: 'un Aviso de Inundación',
  FRW: 'un Aviso de Incendio',
  HLS: 'un Comunicado de Huracán',
  HMW: 'un Aviso de Materiales Peligrosos',
  HUA: 'una Vigilancia de Huracán',
  HUW: 'un Aviso de Huracán',
  HWA: 'una Vigilancia de Vientos Fuertes',
  HWW: 'un Aviso de Vientos Fuertes',
  LAE: 'una Emergencia de Área Local',
  LEW: 'un Aviso de las Fuerzas del Orden',
  MEP: 'una Alerta de Personas Desaparecidas y en Peligro',
  NMN: 'una Notificación de Mensaje de la Red',
  NPT: 'una Prueba Nacional del Sistema de Alerta de Emergencia',
  NUW: 'un Aviso de Planta de Energía Nuclear',
  RHW: 'un Aviso de Peligro Radiológico',
  RMT: 'una Prueba Mensual Obligatoria',
  RWT: 'una Prueba Semanal Obligatoria',
  SMW: 'un Aviso Marítimo Especial',
  SPS: 'un Comunicado Especial del Tiempo',
  SPW: 'un Aviso de Refugiarse en el Lugar',
  SSA: 'una Vigilancia de Marejada Ciclónica',
  SSW: 'un Aviso de Marejada Ciclónica',
  SVA: 'una Vigilancia de Tormenta Severa',
  SVR: 'un Aviso de Tormenta Severa',
  SVS: 'un Comunicado de Tiempo Severo',
  TOA: 'una Vigilancia de Tornado',
  TOE: 'una Emergencia por Interrupción del Servicio 911',
  TOR: 'un Aviso de Tornado',
  TRA: 'una Vigilancia de Tormenta Tropical',
  TRW: 'un Aviso de Tormenta Tropical',
  TSA: 'una Vigilancia de Tsunami',
  TSW: 'un Aviso de Tsunami',
  VOW: 'un Aviso de Volcán',
  WSA: 'una Vigilancia de Tormenta Invernal',
  WSW: 'un Aviso de Tormenta Invernal',
  // Outside today's Part 11.
  BHW: 'un Aviso de Peligro Biológico',
  BWW: 'un Aviso de Hervir el Agua',
  CHW: 'un Aviso de Peligro Químico',
  CWW: 'un Aviso de Agua Contaminada',
  DBA: 'una Vigilancia de Represa',
  DBW: 'un Aviso de Ruptura de Represa',
  DEW: 'un Aviso de Enfermedad Contagiosa',
  EAT: 'una Terminación de Acción de Emergencia',
  EVA: 'una Vigilancia de Evacuación',
  FCW: 'un Aviso de Contaminación de Alimentos',
  FSW: 'un Aviso de Helada Repentina',
  FZW: 'un Aviso de Helada',
  IBW: 'un Aviso de Témpanos de Hielo',
  IFW: 'un Aviso de Incendio Industrial',
  LSW: 'un Aviso de Deslizamiento de Tierra',
  NAT: 'una Prueba Nacional Audible',
  NIC: 'un Mensaje del Centro Nacional de Información',
  NST: 'una Prueba Nacional Silenciosa',
  POS: 'un Comunicado de Corte de Electricidad',
  SQW: 'un Aviso de Turbonada de Nieve',
  WFA: 'una Vigilancia de Incendio Forestal',
  WFW: 'un Aviso de Incendio Forestal',
};

/** By SS code: the marine areas, and the states whose names differ in Spanish. */
export const SPANISH_REGIONS: Record<number, string> = {
  11: 'el Distrito de Columbia',
  15: 'Hawái',
  22: 'Luisiana',
  28: 'Misisipi',
  29: 'Misuri',
  33: 'Nuevo Hampshire',
  34: 'Nueva Jersey',
  35: 'Nuevo México',
  36: 'Nueva York',
  37: 'Carolina del Norte',
  38: 'Dakota del Norte',
  41: 'Oregón',
  42: 'Pensilvania',
  45: 'Carolina del Sur',
  46: 'Dakota del Sur',
  54: 'Virginia Occidental',
  57: 'las aguas del Pacífico nororiental y la costa oeste',
  58: 'las aguas de Alaska',
  59: 'las aguas del Pacífico central y Hawái',
  60: 'Samoa Americana',
  61: 'las aguas del Pacífico centro-sur y Samoa Americana',
  64: 'los Estados Federados de Micronesia',
  65: 'las aguas del Pacífico occidental y las Marianas',
  68: 'las Islas Marshall',
  69: 'las Islas Marianas del Norte',
  70: 'Palaos',
  73: 'las aguas del Atlántico al norte del faro de Currituck Beach',
  74: 'las Islas Ultramarinas Menores de los Estados Unidos',
  75: 'las aguas del Atlántico al sur del faro de Currituck Beach y el Caribe',
  77: 'el golfo de México',
  78: 'las Islas Vírgenes de los Estados Unidos',
  91: 'el lago Superior',
  92: 'el lago Míchigan',
  93: 'el lago Hurón',
  94: 'el lago St. Clair',
  96: 'el lago Erie',
  97: 'el lago Ontario',
  98: 'el río San Lorenzo, aguas arriba de St. Regis',
};

const PARTS = ['', 'noroeste', 'norte', 'noreste', 'oeste', 'centro', 'este', 'suroeste', 'sur', 'sureste'];
const COUNTY_KINDS: Record<string, string> = {
  County: 'el condado',
  Parish: 'la parroquia',
  Municipio: 'el municipio',
  Borough: 'el distrito',
  'City and Borough': 'la ciudad y distrito',
  'Census Area': 'el área censal',
  city: 'la ciudad',
};
const COUNTY = new RegExp(`^(.+?) (${Object.keys(COUNTY_KINDS).join('|')})(, ..)$`);

const of = (name: string): string => (name.startsWith('el ') ? `d${name}` : `de ${name}`);

export function spanishEvent(code: string): string {
  return EVENTS[code] ?? `una alerta no reconocida (${code})`;
}

function wholePlace(code: string, marineZones?: MarineZones): string {
  const { kind, name } = describePlace(code, { marineZones });
  const regionCode = Number(code.slice(1, 3));
  const region = SPANISH_REGIONS[regionCode] ?? STATES.get(regionCode)?.[1];
  if (kind === 'nation') return 'los Estados Unidos';
  if (kind === 'county')
    return name.replace(COUNTY, (_, own, word, state) => `${COUNTY_KINDS[word]} de ${own}${state}`);
  if (!region) return `la ubicación ${code}`;
  if (kind === 'marine-zone') return marineZones?.get(code.slice(1)) ?? `la zona ${code.slice(3)} ${of(region)}`;
  return kind === 'unknown' ? `la ubicación ${code} en ${region}` : region;
}

export function spanishPlace(code: string, marineZones?: MarineZones): string {
  const whole = wholePlace(`0${code.slice(1)}`, marineZones);
  const part = PARTS[Number(code[0])];
  if (part) return `el ${part} ${of(whole)}`;
  return code.endsWith('000') && STATES.has(Number(code.slice(1, 3))) ? `todo el territorio ${of(whole)}` : whole;
}
