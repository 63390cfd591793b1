// Which addresses and names mean this machine.

import { BlockList, isIP } from 'node:net';
import { hostname } from 'node:os';
import { parseNetwork } from '../config/console.js';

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

/** Whether a client's address is among `networks`, if any are given. No list shuts out this machine. */
export function addressCheck(networks: readonly string[] | undefined): (address: string) => boolean {
  if (!networks) return () => true;
  const allowed = new BlockList();
  for (const { address, bits, family } of ['127.0.0.1', '::1', ...networks].flatMap((each) => parseNetwork(each) ?? []))
    allowed.addSubnet(address, bits, family);
  return (address) => allowed.check(address.replace(/%.*/, ''), address.includes(':') ? 'ipv6' : 'ipv4');
}
