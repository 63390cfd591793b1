// [console]: the web page and the HTTP API.

import { isIP } from 'node:net';
import type { z } from 'zod';
import { between, checkTlsPair, choice, list, type PathField, table, text } from './fields.js';

const LISTEN = 'an address and port, such as "127.0.0.1:8520" or "[::]:8520"';

/** With no address before the colon, it is loopback. */
export function parseListen(listen: string): { host: string; port: number } | undefined {
  const [, bracketed, plain, port] = /^(?:\[(.+)\]|([a-z\d.-]*)):(\d{1,5})$/i.exec(listen) ?? [];
  if (!port || Number(port) > 65_535 || (bracketed && isIP(bracketed) !== 6)) return undefined;
  return { host: (bracketed ?? (plain || '127.0.0.1')).toLowerCase(), port: Number(port) };
}

export const webConsole = (path: PathField) =>
  table({
    listen: text(LISTEN, /^/).refine(parseListen, LISTEN).default('127.0.0.1:8520'),
    hosts: list(
      text('a host name with no port, such as "eas.example.org"', /^[a-z\d_.-]+$/i),
      '["eas.example.org"]',
    ).optional(),
    tls_cert: path.optional(),
    tls_key: path.optional(),
    edit: choice('none', 'safe', 'all').default('safe'),
    upload_mb: between(1, 256).default(32),
  }).superRefine(checkTlsPair);

export type ConsoleConfig = z.output<ReturnType<typeof webConsole>>;
