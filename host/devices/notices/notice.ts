// Notice services: `sendNotice` (send.ts) makes one attempt, and the caller retries.

import type { HookResult } from '../hooks/hook.js';

export const NOTICE_SERVICES = ['ntfy', 'discord', 'slack', 'pushover', 'apprise', 'email'] as const;

/** The most urgent first. */
export const URGENCIES = ['urgent', 'high', 'normal', 'low'] as const;
export type Urgency = (typeof URGENCIES)[number];

export interface NoticeTarget {
  service: (typeof NOTICE_SERVICES)[number];
  url: string;
  token?: string;
  user?: string;
  password?: string;
  to?: string[];
  from?: string;
}

export interface Notice {
  title: string;
  /** Plain text, with what matters most at its start: each service cuts it to its own limit. */
  body: string;
  urgency: Urgency;
  /** A WAV file of at most `MAX_AUDIO_BYTES`. */
  audio?: { name: string; bytes: Uint8Array };
}

/** The least of the services' limits, which is ntfy.sh's. */
export const MAX_AUDIO_BYTES = 2_000_000;

/** Slack's webhooks take no files, and Pushover only pictures. */
export const takesAudio = ({ service }: NoticeTarget): boolean => service !== 'slack' && service !== 'pushover';

/** The least time between two notices. Slack allows one a second, and Discord five in two seconds. */
export const gapMsOf = ({ service }: NoticeTarget): number =>
  service === 'slack' ? 1000 : service === 'discord' ? 400 : 0;

export interface SendOptions {
  timeoutMs: number;
  signal?: AbortSignal;
}

/** Never rejects. No reason holds a key, or more of an address than its host. */
export type SendNotice = (target: NoticeTarget, notice: Notice, options: SendOptions) => Promise<HookResult>;
