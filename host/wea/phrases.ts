// The words of a generated text. The Spanish is this project's own, in the usage of the National Weather Service.

import type { Words } from './classes.js';

const month = (names: string, number: number): string => names.split(' ')[number - 1] ?? '';

export const WORDINGS = {
  en: {
    here: 'in this area',
    over: 'has ended',
    until: (clock: string): string => `until ${clock}`,
    date: (number: number, day: number): string =>
      `${month('Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec', number)} ${day}`,
    test: { mark: 'TEST:', action: 'This is only a test.' },
    exercise: { mark: 'EXERCISE:', action: 'This is only an exercise.' },
    weatherService: { short: 'NWS', long: 'National Weather Service' },
  },
  es: {
    here: 'en esta área',
    over: 'ha terminado',
    until: (clock: string): string => `hasta ${clock.startsWith('1:') ? 'la' : 'las'} ${clock}`,
    date: (number: number, day: number): string =>
      `del ${day} ${month('ene feb mar abr may jun jul ago sep oct nov dic', number)}`,
    test: { mark: 'PRUEBA:', action: 'Es solo una prueba.' },
    exercise: { mark: 'SIMULACRO:', action: 'Es solo un simulacro.' },
    weatherService: { short: 'SNM', long: 'Servicio Nacional de Meteorología' },
  },
};

/** By CAP's responseType, in small letters. */
export const ACTIONS = {
  shelter: { en: 'Take shelter now.', es: 'Refúgiese ahora.' },
  evacuate: { en: 'Evacuate now.', es: 'Evacúe ahora.' },
  prepare: { en: 'Prepare to act.', es: 'Prepárese para actuar.' },
  execute: { en: 'Follow official instructions.', es: 'Siga las instrucciones.' },
  avoid: { en: 'Avoid the hazard.', es: 'Evite el peligro.' },
  avoidFloods: { en: 'Avoid flooded areas.', es: 'Evite zonas inundadas.' },
  monitor: { en: 'Check local media.', es: 'Consulte los medios locales.' },
} satisfies Record<string, Words>;

/** Where the name in 47 CFR 11.31 is too long, or not the one that the public knows. */
export const PLAIN_NAMES: Record<string, Words> = {
  CAE: { en: 'AMBER Alert', es: 'Alerta AMBER' },
  CEM: { en: 'Civil Emergency', es: 'Emergencia Civil' },
  EAN: { en: 'National Emergency', es: 'Emergencia Nacional' },
  EVI: { en: 'Evacuation Order', es: 'Orden de Evacuación' },
  MEP: { en: 'Missing Person Alert', es: 'Alerta de Persona Desaparecida' },
  NPT: { en: 'Nationwide Test', es: 'Prueba Nacional' },
  TOE: { en: '911 Outage', es: 'Interrupción del 911' },
};

/** The weather warnings that have no event code, and so no name in cap/spanish.ts. */
export const SPANISH_WEATHER = new Map(
  Object.entries({
    ashfall: 'Caída de Ceniza',
    'blowing dust': 'Polvo en el Aire',
    'excessive heat': 'Calor Excesivo',
    'extreme cold': 'Frío Extremo',
    'extreme heat': 'Calor Extremo',
    'high surf': 'Oleaje Fuerte',
    'ice storm': 'Tormenta de Hielo',
    'lake effect snow': 'Nieve por Efecto Lacustre',
    'lakeshore flood': 'Inundación Lacustre',
    'red flag': 'Peligro de Incendio',
    typhoon: 'Tifón',
  }).map(([english, spanish]) => [`${english} warning`, `Aviso de ${spanish}`]),
);

/** For an event that has no name in the language. */
export const EMERGENCY: Words = { en: 'Emergency Alert', es: 'Alerta de Emergencia' };
export const CATEGORY_NAMES = new Map<string, Words>([
  ['met', { en: 'Weather Alert', es: 'Alerta Meteorológica' }],
  ['fire', { en: 'Fire Alert', es: 'Alerta de Incendio' }],
  ['health', { en: 'Health Alert', es: 'Alerta de Salud' }],
  ['cbrne', { en: 'Hazardous Materials Alert', es: 'Alerta de Materiales Peligrosos' }],
]);
