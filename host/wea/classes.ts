// What each message identifier means, under the rules in force and under the proposed ones.

/** `proposed` follows Sean Donelan's "Improving Wireless Emergency Alert Rules and Standards". It is not law. */
export type WeaProfile = 'current' | 'proposed';

export type WeaCategory =
  'national' | 'extreme' | 'severe' | 'amber' | 'monthlyTest' | 'exercise' | 'operator' | 'publicSafety' | 'localTest';

export type WeaColor = 'black' | 'purple' | 'orange' | 'red' | 'yellow' | 'blue' | 'green' | 'grey';

export interface Words {
  en: string;
  es: string;
}

export interface WeaClass {
  category: WeaCategory;
  /** Whether this is an identifier for an additional language, which a device may leave out (RQMT-0540). */
  additionalLanguage: boolean;
  name: Words;
  /** The proposal's Appendix A. The rules in force give no colors, so these serve under both. */
  color: WeaColor;
  /** Imminent threats only. */
  severity?: 'extreme' | 'severe';
  urgency?: 'immediate' | 'expected';
  /** One bit of the identifier: `certainty` under the rules in force, `threat` under the proposal. */
  certainty?: 'observed' | 'likely';
  threat?: 'emergency' | 'naturalHazard';
}

export const FIRST_IMMINENT_ID = 4371;

export const MAIN_IDS = {
  national: 4370,
  amber: 4379,
  monthlyTest: 4380,
  exercise: 4381,
  operator: 4382,
  publicSafety: 4396,
  localTest: 4398,
} as const;

const COLORS: Record<keyof typeof MAIN_IDS, WeaColor> = {
  national: 'black',
  amber: 'blue',
  monthlyTest: 'green',
  exercise: 'grey',
  operator: 'grey',
  publicSafety: 'blue',
  localTest: 'green',
};

const CURRENT_NAMES: Record<WeaCategory, Words> = {
  national: { en: 'National Alert', es: 'Alerta nacional' },
  extreme: { en: 'Extreme Alert', es: 'Alerta extrema' },
  severe: { en: 'Severe Alert', es: 'Alerta grave' },
  amber: { en: 'AMBER Alert', es: 'Alerta AMBER' },
  monthlyTest: { en: 'Required Monthly Test', es: 'Prueba mensual obligatoria' },
  exercise: { en: 'Exercise', es: 'Ejercicio' },
  operator: { en: 'Carrier Message', es: 'Mensaje del operador' },
  publicSafety: { en: 'Public Safety Alert', es: 'Alerta de seguridad pública' },
  localTest: { en: 'State/Local Test', es: 'Prueba estatal o local' },
};

/** The proposal's tables 13 and 14. */
const PROPOSED_NAMES: Record<keyof typeof MAIN_IDS | NonNullable<WeaClass['threat']>, Words> = {
  national: { en: 'National Emergency Alert', es: 'Advertencia nacional de emergencia' },
  emergency: { en: 'Emergency Alert', es: 'Advertencia de emergencia' },
  naturalHazard: { en: 'Weather or Natural Hazard Alert', es: 'Advertencia de clima o peligro natural' },
  amber: { en: 'Missing or Wanted Person Information', es: 'Información sobre personas desaparecidas o buscadas' },
  monthlyTest: { en: 'Monthly Test Alert', es: 'Alerta de prueba mensual' },
  exercise: { en: 'Exercise Message', es: 'Mensaje de ejercicio' },
  operator: { en: 'Reserved Message', es: 'Mensaje reservado' },
  publicSafety: { en: 'Public Safety Information', es: 'Información de seguridad pública' },
  localTest: { en: 'Test Alert', es: 'Alerta de prueba' },
};

export function additionalLanguageId(mainId: number): number {
  return mainId + (mainId >= MAIN_IDS.publicSafety ? 1 : 13);
}

/** Undefined for a WHAM, and for any broadcast that is not a WEA alert. */
export function classifyWea(messageId: number, profile: WeaProfile = 'current'): WeaClass | undefined {
  const additionalLanguage = (messageId >= 4383 && messageId <= 4395) || messageId === 4397 || messageId === 4399;
  const mainId = additionalLanguage ? messageId - (messageId > MAIN_IDS.publicSafety ? 1 : 13) : messageId;
  const category = (Object.keys(MAIN_IDS) as (keyof typeof MAIN_IDS)[]).find((key) => MAIN_IDS[key] === mainId);
  if (category) {
    const name = { ...(profile === 'proposed' ? PROPOSED_NAMES : CURRENT_NAMES)[category] };
    return { category, additionalLanguage, name, color: COLORS[category] };
  }
  // ATIS-0700036 table 8.1: three bits, for severity, urgency and certainty.
  const bits = mainId - FIRST_IMMINENT_ID;
  const color = (['purple', 'orange', 'red', 'yellow'] as const)[Math.floor(bits / 2)];
  if (!color) return undefined;
  const imminent = {
    category: bits < 2 ? 'extreme' : 'severe',
    additionalLanguage,
    color,
    severity: bits & 4 ? 'severe' : 'extreme',
    urgency: bits & 2 ? 'expected' : 'immediate',
  } as const;
  if (profile !== 'proposed') {
    return { ...imminent, name: { ...CURRENT_NAMES[imminent.category] }, certainty: bits & 1 ? 'likely' : 'observed' };
  }
  const threat = bits & 1 ? 'naturalHazard' : 'emergency';
  return { ...imminent, name: { ...PROPOSED_NAMES[threat] }, threat };
}
