// What the reader refuses, and how it says so.

export const MAX_CAP_BYTES = 16 * 1024 * 1024;
export const MAX_DEPTH = 64;
export const MAX_ALERTS = 50_000;
export const MAX_ELEMENTS = 1_000_000;

export const TOO_LARGE = 'the input is over 16 MB; split it into smaller documents';
export const TOO_DEEP = `the input is nested more than ${MAX_DEPTH} deep, which no CAP message needs`;
export const TOO_MANY_ALERTS = `the input holds more than ${MAX_ALERTS} alerts; split it into smaller documents`;
export const NO_DTD = 'DTDs and entities are refused; remove the <!DOCTYPE> declaration';

/** Input that cannot be used. It never leaves this folder: the reader turns it into a fault. */
export class Refusal extends Error {}

/** A value from a message, made short and free of control characters so that it can stand in a reason. */
export function quote(value: string, maxLength = 60): string {
  const short = value.length > maxLength ? `${value.slice(0, maxLength)}...` : value;
  return `"${short.replace(/[\p{Cc}\p{Cf}\p{Cs}\uFFFE\uFFFF]/gu, '?')}"`;
}
