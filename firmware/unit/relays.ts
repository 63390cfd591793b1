// The service's last word on the relays. `note` records the lines as the station starts or reloads. `safe` drives
// them inactive once it has ended: from the note too, because the settings may have been edited or spoilt since.

import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { GpioLine } from '#host/devices/gpio/gpio.js';
import { driveGpioSafe } from '#host/devices/gpio/output.js';
import { replaceFile } from './replace-file.js';

const SETTINGS = 'tocsin.toml';
const NOTE = join(process.env.RUNTIME_DIRECTORY ?? '/run/tocsin', 'relay-lines.json');
const TRIES = 20;

const settingsDigest = () => existsSync(SETTINGS) && createHash('sha256').update(readFileSync(SETTINGS)).digest('hex');

/** Loaded late, so that a closed relay need not wait for the config's parser. */
async function readSettings() {
  const { loadConfig } = await import('#host/config/load.js');
  const { relayLines } = await import('./hardware.js');
  const config = await loadConfig(SETTINGS, { needsSecrets: false });
  return { lines: relayLines(config), switches: config.switch };
}

function fail(error: unknown) {
  console.error(`tocsin: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 1;
}

async function makeSafe(line: GpioLine) {
  for (let tries = 1; ; tries++) {
    try {
      await driveGpioSafe(line);
      return console.log(`Line ${line.line} is safe (${line.activeLow ? 'high' : 'low'}).`);
    } catch (error) {
      // A tool that is slow is killed, and a starved machine is just where a station gets ended by its watchdog.
      if (tries === TRIES || !/busy|signal SIGKILL/i.test(String(error))) return fail(error);
      await sleep(100);
    }
  }
}

async function linesToRelease(): Promise<GpioLine[]> {
  const noted: { digest?: string; lines: GpioLine[] } = existsSync(NOTE)
    ? JSON.parse(readFileSync(NOTE, 'utf8'))
    : { lines: [] };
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
