// The code that admits its owner to a unit with no settings. It serves for one setup. Until then it outlasts a restart,
// since the unit must be switched off for its card to be read.

import { randomInt } from 'node:crypto';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { networkInterfaces } from 'node:os';
import { join } from 'node:path';
import { replaceFile } from './replace-file.js';

export const CODE_FILE = 'setup-code';
export const SETUP_PORT = 8520;

/** With none that can be taken for another. Twelve of them make 57 bits. */
const LETTERS = 'ACDEFGHJKMNPQRTUVWXY2346789';
const FORM = new RegExp(`^[${LETTERS}]{4}(-[${LETTERS}]{4}){2}$`);

export function newCode(): string {
  const group = () => Array.from({ length: 4 }, () => LETTERS[randomInt(LETTERS.length)]).join('');
  return [group(), group(), group()].join('-');
}

/** Makes one if there is none. */
export function setupCode(etc: string): string {
  const file = join(etc, CODE_FILE);
  const stored = existsSync(file) ? readFileSync(file, 'utf8').trim() : '';
  const code = FORM.test(stored) ? stored : newCode();
  replaceFile(file, `${code}\n`);
  return code;
}

export const spendCode = (etc: string): void => rmSync(join(etc, CODE_FILE), { force: true });

/** An image has no `hostName` yet. */
export const invitation = (code: string, hostName?: string): string => `\
NOT SET UP: this unit has no settings, and airs nothing until it has.

${hostName ? 'In' : 'Start it, wait five minutes, and in'} a browser on the same network, open

    http://${hostName ?? 'HOSTNAME'}.local:${SETUP_PORT}

${hostName ? 'and type' : 'where HOSTNAME is the name that you gave it in Raspberry Pi Imager. Type'} this one-time code:

    ${code}

Or save your settings on its card as tocsin.toml, and start it again.`;

/** For when the name is not found, which is where a unit with only Wi-Fi most often fails. */
export function whereItIs(interfaces = networkInterfaces()): string {
  const links = Object.values(interfaces)
    .flatMap((addresses) => addresses ?? [])
    .filter(({ family, internal }) => family === 'IPv4' && !internal)
    .map(({ address }) => `http://${address}:${SETUP_PORT}`);
  return links.length
    ? `If that name is not found, open ${links.join(' or ')}`
    : "PROBLEM: it has not joined a network. Write the card again, and check the Wi-Fi's name, password and country.";
}
