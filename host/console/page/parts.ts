// Pieces that the console's views share.

import type { Status } from '../routes/station.js';
import { attempt } from './api.js';
import { type Child, h } from './dom.js';
import { signIn } from './sign-in.js';

export interface View {
  element: HTMLElement;
  /** Each time that it comes into sight, and after a login. */
  open?(): Promise<void>;
  /** A few times a second, while it is in sight. */
  update?(status: Status): void | Promise<void>;
}

export type Tone = 'good' | 'warn' | 'bad' | 'info' | 'plain';

const TONES: [Tone, string][] = [
  ['good', 'up ok sent ready cleared forwarded'],
  ['warn', 'silent held delayed due interrupted expired starting'],
  ['bad', 'lost missed alarm rejected aborted airing'],
  ['info', 'received receiving queued recording preparing wea'],
];

let timeZone: string | undefined;
const formats = new Map<string, Intl.DateTimeFormat>();

/** The station's zone, unless the browser does not know it. */
export function useTimeZone(zone: string | null): void {
  try {
    if (zone !== (timeZone ?? null))
      timeZone = zone ? new Date().toLocaleString('en-US', { timeZone: zone }) && zone : undefined;
  } catch {
    timeZone = undefined;
  }
}

function format(time: string, options: Intl.DateTimeFormatOptions): string {
  const all = { ...options, hourCycle: 'h23', timeZone } as const;
  const key = JSON.stringify(all);
  const made = formats.get(key) ?? new Intl.DateTimeFormat('en-US', all);
  formats.set(key, made);
  return made.format(new Date(time));
}

const CLOCK = { hour: '2-digit', minute: '2-digit', second: '2-digit' } as const;
export const clock = (time: string): string => format(time, { ...CLOCK, timeZoneName: 'short' });
export const day = (time: string): string => format(time, { month: 'short', day: 'numeric', year: 'numeric' });
export const when = (time: string) =>
  h('time', { datetime: time }, format(time, { month: 'short', day: 'numeric', ...CLOCK }));

export function minutes(seconds: number): string {
  const whole = Math.max(0, Math.floor(seconds));
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, '0')}`;
}

export const sentence = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export function badge(word: string, tone = TONES.find(([, words]) => words.split(' ').includes(word))?.[0] ?? 'plain') {
  return h('span', { class: `badge ${tone}` }, word);
}

export const card = (title: string, ...content: Child[]) =>
  h('section', { class: 'card', 'aria-label': title }, h('h2', {}, title), content);
export const empty = (text: string) => h('p', { class: 'empty' }, text);
export const headerCode = (header: string | null) => header && h('code', { class: 'header' }, header);

/** Fetched only when asked for. Stored audio holds no codes or tones. */
export function player(audioId: number): HTMLElement {
  const play = () => {
    const audio = h('audio', {
      controls: true,
      autoplay: true,
      src: `/api/audio/${audioId}`,
      'aria-label': 'Message audio',
    });
    audio.addEventListener('error', () => audio.replaceWith(h('small', {}, 'The audio is no longer kept.')));
    start.replaceWith(audio);
    audio.focus();
  };
  const start = h('button', { type: 'button', class: 'small', onclick: play }, 'Play audio');
  return start;
}

export const act = (work: () => Promise<unknown>): Promise<void> =>
  attempt(work, async () => {
    const isIn = await signIn();
    dispatchEvent(new Event('session'));
    return isIn;
  });
