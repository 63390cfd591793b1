// What a notice service is. Each has one file, with its keys, limits and errors, and one line in notice.ts.

import type { HookResult } from '../hooks/hook.js';

/** The most urgent first. */
export const URGENCIES = ['urgent', 'high', 'normal', 'low'] as const;
export type Urgency = (typeof URGENCIES)[number];

/** A mesh carries 233 bytes, and a text message 160. */
export const MAX_SHORT_BYTES = 160;

export interface Notice {
  title: string;
  /** Plain text, with what matters most at its start: each service cuts it to its own limit. */
  body: string;
  urgency: Urgency;
  /** All that matters, in at most `MAX_SHORT_BYTES`. Without it, the start of the title and the body serves. */
  short?: string;
  /** The notice read aloud, as a WAV file. */
  speech?: Uint8Array;
  /** A WAV file of at most `MAX_AUDIO_BYTES`. */
  audio?: { name: string; bytes: Uint8Array };
}

/** The keys of a [[notify]] table that say where its notices go. */
export interface ServiceKeys {
  url: string;
  token?: string;
  user?: string;
  password?: string;
  to?: string[];
  from?: string;
  command?: string[];
  speech?: boolean;
}

export interface SendOptions {
  timeoutMs: number;
  signal?: AbortSignal;
  /** Where a command runs. */
  folder?: string;
}

/** How the settings present a key. */
export interface ServiceKey {
  label: string;
  help?: string;
  example?: string;
  isSecret?: boolean;
  isRequired?: boolean;
}

export interface NoticeService {
  title: string;
  /** The keys that it takes, in the order of its form. */
  keys: Partial<Record<keyof ServiceKeys, ServiceKey>>;
  /** What `url` must be, the same in words, and its value if it may be left out. A command has no `url`. */
  address?: { pattern: RegExp; words: string; usual?: string };
  takesAudio: boolean;
  /** The least time between two notices. */
  gapMs?: number;
  /** Splits keys that name several recipients, of whom one may be reached and another not. */
  split?(keys: ServiceKeys): { recipient: string; keys: Partial<ServiceKeys> }[];
  /** One attempt. It may reject, and its reason may hold a secret. */
  send(keys: ServiceKeys, notice: Notice, options: SendOptions): Promise<HookResult>;
}

/** Cuts at a word. `measure` gives a text's size in the service's own unit. */
export function cut(text: string, limit: number, measure = (each: string) => each.length): string {
  if (measure(text) <= limit) return text;
  let kept = [...text].slice(0, limit);
  while (measure(`${kept.join('')}…`) > limit) kept = kept.slice(0, Math.floor(kept.length * 0.98));
  const head = kept.join('');
  return `${head.replace(/\s\S{0,30}$/, '').trimEnd()}…`;
}
