// The notice services. `sendNotice` (send.ts) makes one attempt at one destination, and the caller retries.

import type { HookResult } from '../hooks/hook.js';
import { apprise } from './apprise.js';
import { command } from './command.js';
import { discord } from './discord.js';
import { email } from './email.js';
import { ntfy } from './ntfy.js';
import { pushover } from './pushover.js';
import type { Notice, SendOptions, ServiceKeys } from './service.js';
import { slack } from './slack.js';

export { type Notice, type SendOptions, URGENCIES, type Urgency } from './service.js';

export const SERVICES = { ntfy, discord, slack, pushover, apprise, email, command };

type ServiceName = keyof typeof SERVICES;
export const NOTICE_SERVICES = Object.keys(SERVICES) as [ServiceName, ...ServiceName[]];

export interface NoticeTarget extends ServiceKeys {
  service: ServiceName;
}

/** The least of the services' limits, which is ntfy.sh's. */
export const MAX_AUDIO_BYTES = 2_000_000;

export const takesAudio = ({ service }: NoticeTarget): boolean => SERVICES[service].takesAudio;

/** The least time between two notices. */
export const gapMsOf = ({ service }: NoticeTarget): number => SERVICES[service].gapMs ?? 0;

/** The parts of a [[notify]] table that are delivered separately. `recipient` is given only if there are several. */
export function destinationsOf<Target extends NoticeTarget>(table: Target): { target: Target; recipient?: string }[] {
  const parts = SERVICES[table.service].split?.(table) ?? [];
  if (parts.length < 2) return [{ target: table }];
  return parts.map(({ recipient, keys }) => ({ target: { ...table, ...keys }, recipient }));
}

/** Never rejects. No reason holds a key, or more of an address than its host. */
export type SendNotice = (target: NoticeTarget, notice: Notice, options: SendOptions) => Promise<HookResult>;
