// [console]: the web page and the HTTP API.

import { isIP } from 'node:net';
import type { z } from 'zod';
import { about } from './about.js';
import { between, checkTlsPair, choice, list, type PathField, table, text } from './fields.js';

const LISTEN = 'an address and port, such as "127.0.0.1:8520" or "[::]:8520"';

/** With no address before the colon, it is loopback. */
export function parseListen(listen: string): { host: string; port: number } | undefined {
  const [, bracketed, plain, port] = /^(?:\[(.+)\]|([a-z\d.-]*)):(\d{1,5})$/i.exec(listen) ?? [];
  if (!port || Number(port) > 65_535 || (bracketed && isIP(bracketed) !== 6)) return undefined;
  return { host: (bracketed ?? (plain || '127.0.0.1')).toLowerCase(), port: Number(port) };
}

const NETWORK = 'an address or a network, such as "192.168.1.20" or "192.168.1.0/24"';

export function parseNetwork(text: string): { address: string; bits: number; family: 'ipv4' | 'ipv6' } | undefined {
  const [, address = '', prefix] = /^([\da-f:.]+)(?:\/(\d{1,3}))?$/i.exec(text) ?? [];
  const allBits = isIP(address) === 4 ? 32 : 128;
  const bits = Number(prefix ?? allBits);
  return isIP(address) && bits <= allBits ? { address, bits, family: allBits === 32 ? 'ipv4' : 'ipv6' } : undefined;
}

export const webConsole = (path: PathField) =>
  table({
    listen: about(text(LISTEN, /^/).refine(parseListen, LISTEN).default('127.0.0.1:8520'), {
      label: 'Address and port',
      help: 'To let other machines in, use 0.0.0.0 and set a password with tocsin access password.',
      isCommon: true,
    }),
    hosts: about(
      list(
        text('a host name with no port, such as "eas.example.org"', /^[a-z\d_.-]+$/i),
        '["eas.example.org"]',
      ).optional(),
      { label: 'Further host names', help: "Names to answer to, such as a proxy's." },
    ),
    allow: about(list(text(NETWORK, /^/).refine(parseNetwork, NETWORK), '["192.168.1.0/24"]').optional(), {
      label: 'Allowed networks',
      help: 'Who may connect, beside this machine.',
      unset: 'everyone',
    }),
    tls_cert: about(path.optional(), { label: 'Certificate', help: 'A PEM file, for HTTPS.' }),
    tls_key: about(path.optional(), { label: "Certificate's key" }),
    edit: about(choice('none', 'safe', 'all').default('safe'), { label: 'What the page may change' }),
    upload_mb: about(between(1, 256).default(32), { label: 'Largest recording, MB' }),
  }).superRefine(checkTlsPair);

export type ConsoleConfig = z.output<ReturnType<typeof webConsole>>;
