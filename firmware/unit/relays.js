// The service's last word on the relays. `note` records the lines as the station starts or reloads. `safe` drives
// them inactive once it has ended: from the note, because the settings may have been edited or spoilt since.

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { driveGpioSafe } from '../../dist/devices/gpio/output.js';
import { replaceFile } from './replace-file.js';

/** @typedef {import('../../dist/devices/gpio/gpio.js').GpioLine} GpioLine */

const NOTE = join(process.env.RUNTIME_DIRECTORY ?? '/run/tocsin', 'relay-lines.json');
const BUSY_TRIES = 20;

/** Loaded late, so that a closed relay does not wait for the config's parser. */
async function configuredLines() {
  const { loadConfig } = await import('../../dist/station/config/load.js');
  const { relayLines } = await import('./hardware.js');
  return relayLines(await loadConfig('tocsin.toml'));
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

async function safe() {
  /** @type {GpioLine[]} */
  const noted = existsSync(NOTE) ? JSON.parse(readFileSync(NOTE, 'utf8')) : [];
  await Promise.all(noted.map(makeSafe));
  // A reload that did not come through systemd may have added lines.
  const added = (await configuredLines().catch(() => [])).filter(
    ({ chip, line }) => !noted.some((other) => other.chip === chip && other.line === line),
  );
  await Promise.all(added.map(makeSafe));
}

const note = async () => replaceFile(NOTE, JSON.stringify(await configuredLines()));

await (process.argv[2] === 'note' ? note() : safe()).catch(fail);
