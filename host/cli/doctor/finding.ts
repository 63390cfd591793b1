// What a check says. A warning or a failure cannot be written without its remedy.

import { reasonOf } from '../../devices/device.js';

export type Verdict =
  | { status: 'ok' | 'skipped'; reason: string; remedy: null }
  | { status: 'warning' | 'failed'; reason: string; remedy: string };

/** `subject` is the monitor, line, port or path concerned. */
export type Finding = Verdict & { subject?: string };

export const ok = (reason: string): Verdict => ({ status: 'ok', reason, remedy: null });
export const skipped = (reason: string): Verdict => ({ status: 'skipped', reason, remedy: null });
export const warning = (reason: string, remedy: string): Verdict => ({ status: 'warning', reason, remedy });
export const failed = (reason: string, remedy: string): Verdict => ({ status: 'failed', reason, remedy });
export const about = (subject: string, verdict: Verdict): Finding => ({ subject, ...verdict });

/** Errors and alarms give their cause in one sentence and their remedy in the rest. */
export function failedWith(error: unknown, fallback: string): Verdict {
  const message = reasonOf(error);
  const [, cause, remedy] = /^((?:\([^)]*\)|[^(])*?)\. ([A-Z`].*)$/s.exec(message) ?? [];
  return failed(cause ?? message.replace(/\.$/, ''), remedy ?? fallback);
}

export const errorCode = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? reasonOf(error);

export const AS_STATION_USER = "Run this as the station's user: on a unit, sudo tocsin-unit doctor.";
