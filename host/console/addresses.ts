// Which addresses and names mean this machine.

import { isIP } from 'node:net';
import { hostname } from 'node:os';

export function isLoopback(host: string): boolean {
  const address = host.replace(/^::ffff:/i, '');
  return host === 'localhost' || host === '::1' || (isIP(address) === 4 && address.startsWith('127.'));
}

/** The name or address in a Host header, with no port or brackets. Empty if it is malformed. */
export function hostOf(header = ''): string {
  const [, bracketed, plain] = /^(?:\[([\da-f:.]+)\]|([\w.-]+?)\.?)(?::\d{1,5})?$/i.exec(header) ?? [];
  return (bracketed ?? plain ?? '').toLowerCase();
}

/** DNS rebinding needs a name that a stranger controls, so every bare address is safe, and only known names are. */
export function hostCheck(names: readonly string[]): (host: string) => boolean {
  const known = new Set(['localhost', hostname(), `${hostname()}.local`, ...names].map((name) => hostOf(name)));
  return (host) => isIP(host) !== 0 || (host !== '' && known.has(host));
}
