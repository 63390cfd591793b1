// What each alarm is about, in plain words. The pages, the terminal and the notices share them.

import { sentence } from './words.js';

/** By the part of an alarm's name before any colon. What follows the colon is added. */
const SUBJECTS: Record<string, string> = {
  'alert-time': 'alerts with the wrong time',
  config: 'reloading the settings',
  damage: 'damaged data',
  fleet: 'MQTT broker',
  icecast: 'Icecast stream',
  integrity: 'installed files',
  internal: 'unexpected errors',
  level: 'audio level of',
  notify: 'notices to',
  position: 'satellite position',
  programme: 'program audio',
  rejected: 'rejected messages from',
  serial: 'serial output',
  unaired: 'alerts that did not air',
  unconfirmed: 'unconfirmed alerts',
  wea: 'WEA input',
  'wea-speaker': 'WEA speaker',
};

/** Such as `notices to phone` for the alarm `notify:phone`. */
export function alarmSubject(name: string): string {
  const [kind = '', ...rest] = name.split(':');
  const subject = SUBJECTS[kind] ?? kind;
  return rest.length ? `${subject} ${rest.join(':')}` : subject;
}

export const alarmTitle = (name: string): string => sentence(alarmSubject(name));
