import { TocsinError } from '../../errors.js';

export interface Address {
  host: string;
  port: number;
}

/** `HOST:PORT`, `[::1]:PORT`, `HOST` or `PORT`. With no host it is this machine, and no other can reach it. */
export function parseAddress(text: string, defaultPort: number): Address {
  const trimmed = String(text).trim().replace(/^\d+$/, ':$&');
  const [matched, bracketed, plain, digits] = /^(?:\[([\w:.%]+)\]|([\w.-]*))(?::(\d+))?$/.exec(trimmed) ?? [];
  const port = Number(digits ?? defaultPort);
  if (!matched || port < 1 || port > 65_535) {
    throw new TocsinError(`"${text}" is not an address. Write it as HOST:PORT, such as 127.0.0.1:${defaultPort}.`);
  }
  return { host: bracketed ?? (plain || '127.0.0.1'), port };
}
