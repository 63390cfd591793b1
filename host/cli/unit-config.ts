// Which config `doctor` and `verify` read when none is named.

import { existsSync } from 'node:fs';

const LOCAL = 'tocsin.toml';
/** The Debian package's station reads its settings here. Other users cannot look inside, so the folder is the sign. */
const UNIT_FOLDER = '/var/lib/tocsin';

export const CONFIG_HELP = `the settings (default: ${LOCAL} here, or else the installed unit's)`;

export const defaultConfig = (): string =>
  !existsSync(LOCAL) && existsSync(UNIT_FOLDER) ? `${UNIT_FOLDER}/${LOCAL}` : LOCAL;
