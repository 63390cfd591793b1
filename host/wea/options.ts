// The opt-out options: their menus, their defaults, and which of them govern an alert.

import type { WeaCategory, WeaClass, WeaProfile, Words } from './classes.js';

export type WeaOption = Exclude<WeaCategory, 'national'> | 'severeEmergency' | 'severeNatural' | 'severeExpected';
/** `dnd`, in the proposed profile only, is on but deferred while the user is not to be disturbed. */
export type WeaChoice = 'on' | 'dnd' | 'off';
export type WeaOptions = Partial<Record<WeaOption, WeaChoice>>;

export interface WeaMenuItem {
  option: WeaOption | 'national';
  section: 'alerts' | 'tests';
  label: Words;
  /** 0 for the top level. */
  depth: number;
  /** What is in effect, once the options above it have had their say. */
  value: WeaChoice;
  /** What the user may choose now. */
  choices: WeaChoice[];
}

interface Row {
  option: WeaOption;
  initial: WeaChoice;
  /** A row with no label is not in the menu. */
  label?: Words;
  depth?: number;
}

/** From the least restrictive to the most. */
const CHOICES: readonly WeaChoice[] = ['on', 'dnd', 'off'];
const TESTS: readonly WeaOption[] = ['localTest', 'monthlyTest', 'exercise', 'operator'];

const row = (option: WeaOption, initial: WeaChoice, en: string, es: string, depth = 0): Row => ({
  option,
  initial,
  label: { en, es },
  depth,
});

const ROWS: Record<WeaProfile, Row[]> = {
  // ATIS-0700036 figure A.2, with the defaults of RQMT-1020, 1030, 1120, 1180 and 1190.
  current: [
    row('severe', 'on', 'Both Extreme and Severe Alerts', 'Alertas extremas y graves'),
    row('extreme', 'on', 'Extreme Alerts', 'Alertas extremas'),
    row('amber', 'on', 'AMBER Alerts', 'Alertas AMBER'),
    row('publicSafety', 'on', 'Public Safety Alerts', 'Alertas de seguridad pública'),
    row('localTest', 'off', 'State/Local Test Alerts', 'Alertas de prueba estatales y locales'),
    row('monthlyTest', 'off', 'Required Monthly Test Alerts', 'Alertas de prueba mensual obligatoria'),
    { option: 'exercise', initial: 'off' },
    { option: 'operator', initial: 'off' },
  ],
  // The proposal's table 10, with the defaults of its Appendix A.
  proposed: [
    row('extreme', 'on', 'Both Extreme and Severe Alerts', 'Advertencias extremas y graves'),
    row('severeEmergency', 'on', 'Emergency Alerts (Severe)', 'Advertencias de emergencia (graves)', 1),
    row('severeNatural', 'on', 'Weather/Natural Hazards (Severe)', 'Clima y peligros naturales (graves)', 1),
    row(
      'severeExpected',
      'dnd',
      'Expected Emergencies & Weather/Natural Hazards (Severe)',
      'Emergencias, clima y peligros naturales previstos (graves)',
      2,
    ),
    row('amber', 'dnd', 'Missing or Wanted Person Messages', 'Mensajes sobre personas desaparecidas o buscadas'),
    row('publicSafety', 'dnd', 'Public Safety Information', 'Información de seguridad pública'),
    row('localTest', 'off', 'Test Alerts', 'Alertas de prueba'),
    { option: 'monthlyTest', initial: 'off' },
    { option: 'exercise', initial: 'off' },
    { option: 'operator', initial: 'off' },
  ],
};

const NATIONAL_LABELS: Record<WeaProfile, Words> = {
  current: { en: 'National Alerts', es: 'Alertas nacionales' },
  proposed: { en: 'National Emergency Alerts', es: 'Advertencias nacionales de emergencia' },
};

export function defaultOptions(profile: WeaProfile): WeaOptions {
  return Object.fromEntries(ROWS[profile].map(({ option, initial }) => [option, initial]));
}

/** Empty if the profile has no such option. */
export function allowedChoices(profile: WeaProfile, option: string): WeaChoice[] {
  if (!ROWS[profile].some((each) => each.option === option)) return [];
  return profile === 'proposed' && !TESTS.includes(option as WeaOption) ? [...CHOICES] : ['on', 'off'];
}

/** An alert is presented only as far as every one of these allows. */
function governingOptions({ category, threat, severity, urgency }: WeaClass): WeaOption[] {
  // RQMT-1050: nothing governs a National Alert.
  if (category === 'national') return [];
  if (category !== 'severe') return [category];
  // RQMT-1080: Severe alerts are never on while Extreme ones are off.
  if (!threat) return ['extreme', 'severe'];
  const options: WeaOption[] = ['extreme', threat === 'emergency' ? 'severeEmergency' : 'severeNatural'];
  return severity === 'severe' && urgency === 'expected' ? [...options, 'severeExpected'] : options;
}

const rank = (choice: WeaChoice = 'on'): number => CHOICES.indexOf(choice);

/** The choice that applies to an alert, and the option that settles it. */
export function choiceFor(kind: WeaClass, options: WeaOptions): { choice: WeaChoice; option?: WeaOption } {
  const [option] = governingOptions(kind).sort((a, b) => rank(options[b]) - rank(options[a]));
  return { choice: (option && options[option]) ?? 'on', option };
}

/** The least restrictive choice that the options above this one leave open. */
function ceiling(option: WeaOption, options: WeaOptions): number {
  if (option !== 'extreme' && !option.startsWith('severe')) return 0;
  const above = option === 'extreme' ? 0 : rank(options.extreme);
  if (option !== 'severeExpected') return above;
  return Math.max(above, Math.min(rank(options.severeEmergency), rank(options.severeNatural)));
}

export function menuFor(profile: WeaProfile, options: WeaOptions): WeaMenuItem[] {
  const label = { ...NATIONAL_LABELS[profile] };
  const items: WeaMenuItem[] = [
    { option: 'national', section: 'alerts', label, depth: 0, value: 'on', choices: ['on'] },
  ];
  for (const { option, label, depth = 0 } of ROWS[profile]) {
    if (!label) continue;
    const least = ceiling(option, options);
    const value = CHOICES[Math.max(least, rank(options[option]))] ?? 'on';
    let choices = allowedChoices(profile, option);
    if (profile === 'proposed') choices = choices.filter((choice) => rank(choice) >= least);
    // Annex A, note 2: Extreme cannot be turned off while both are on.
    else if (option === 'extreme' && value === 'on' && options.severe === 'on') choices = ['on'];
    items.push({
      option,
      section: TESTS.includes(option) ? 'tests' : 'alerts',
      label: { ...label },
      depth,
      value,
      choices,
    });
  }
  return items;
}
