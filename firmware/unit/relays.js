// The service's last word on the relays. `note` records the lines as the station starts or reloads. `safe` drives
// them inactive once it has ended: from the note too, because the settings may have been edited or spoilt since.

import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { driveGpioSafe } from '../../dist/devices/gpio/output.js';
import { replaceFile } from './replace-file.js';

/** @typedef {import('../../dist/devices/gpio/gpio.js').GpioLine} GpioLine */

const SETTINGS = 'tocsin.toml';
const NOTE = join(process.env.RUNTIME_DIRECTORY ?? '/run/tocsin', 'relay-lines.json');
const BUSY_TRIES = 20;

const settingsDigest = () => existsSync(SETTINGS) && createHash('sha256').update(readFileSync(SETTINGS)).digest('hex');

/** Loaded late, so that a closed relay need not wait for the config's parser. */
async function readSettings() {
  const { loadConfig } = await import('../../dist/config/load.js');
  const { relayLines } = await import('./hardware.js');
  const config = await loadConfig(SETTINGS);
  return { lines: relayLines(config), switches: config.switch };
}

/** @param {unknown} error */
function fail(error) {
  console.error(`tocsin: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 1;
}

/** @param {GpioLine} line */
async function makeSafe(line) {
  for (let tries = 1; ; tries++) {
    try {
      await driveGpioSafe(line);
      return console.log(`Line ${line.line} is safe (${line.activeLow ? 'high' : 'low'}).`);
    } catch (error) {
      if (tries === BUSY_TRIES || !/busy/i.test(String(error))) return fail(error);
      await sleep(100);
    }
  }
}

/** @returns {Promise<GpioLine[]>} */
async function linesToRelease() {
  /** @type {{ digest?: string, lines: GpioLine[] }} */
  const noted = existsSync(NOTE) ? JSON.parse(readFileSync(NOTE, 'utf8')) : { lines: [] };
  if (noted.digest === settingsDigest()) return noted.lines;
  // The console reloads without a note. Newer settings know better what a line is and which level is safe.
  const { lines, switches } = await readSettings().catch(() => ({ lines: [], switches: [] }));
  const claimed = [...lines, ...switches].map(({ chip, line }) => `${chip}:${line}`);
  return [...lines, ...noted.lines.filter(({ chip, line }) => !claimed.includes(`${chip}:${line}`))];
}

const safe = async () => Promise.all((await linesToRelease()).map(makeSafe));

const note = async () =>
  replaceFile(NOTE, JSON.stringify({ digest: settingsDigest(), lines: (await readSettings()).lines }));

await (process.argv[2] === 'note' ? note() : safe()).catch(fail);
