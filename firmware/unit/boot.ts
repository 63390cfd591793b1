// Run as root by the units. `take-up` is run once a boot, and `roll-back` when new settings fail to start the station.

import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { loadConfig } from '#host/config/load.js';
import type { Config } from '#host/config/schema.js';
import { rollBack, takeUp, writeStatus } from './card.js';
import { hasBlock, withBlock } from './config-txt.js';
import { setUpSound } from './hardware.js';
import { replaceFile } from './replace-file.js';

const FOLDERS = { boot: '/boot/firmware', etc: '/etc/tocsin' };
const CONFIG_TXT = `${FOLDERS.boot}/config.txt`;

const outputOf = (program: string, ...args: string[]): string =>
  spawnSync(program, args, { encoding: 'utf8' }).stdout?.trim() ?? '';

function lastWords() {
  const { INVOCATION_ID, SERVICE_RESULT } = process.env;
  outputOf('journalctl', '--sync');
  const lines = outputOf('journalctl', '--output=cat', '--lines=50', `_SYSTEMD_INVOCATION_ID=${INVOCATION_ID}`);
  return (
    lines.match(/(?<=^tocsin: ).*/gm)?.join('\n') ?? `It ended with "${SERVICE_RESULT}": see journalctl -u tocsin.`
  );
}

/** True if the file changed. It is left alone on a machine whose owner has put nothing of Tocsin's on the card. */
function updateConfigTxt(config: Config, usesCard: boolean): boolean {
  if (!existsSync(CONFIG_TXT)) return false;
  const text = readFileSync(CONFIG_TXT, 'latin1');
  return (usesCard || hasBlock(text)) && replaceFile(CONFIG_TXT, Buffer.from(withBlock(text, config), 'latin1'));
}

/** The station can write in /etc/tocsin, so root must not follow what it finds there. */
async function asStation<Result>(step: () => Result | Promise<Result>): Promise<Result> {
  process.setegid?.('tocsin');
  process.seteuid?.('tocsin');
  try {
    return await step();
  } finally {
    process.seteuid?.(0);
    process.setegid?.(0);
  }
}

const failure = process.argv[2] === 'roll-back' && lastWords();
const status = await asStation(() => (failure ? rollBack(FOLDERS, failure) : takeUp(FOLDERS)));
const notes = status ? [status] : [];
let needsRestart = false;
try {
  if (existsSync(`${FOLDERS.etc}/tocsin.toml`)) {
    const config = await asStation(() => loadConfig(`${FOLDERS.etc}/tocsin.toml`));
    needsRestart = updateConfigTxt(config, Boolean(status));
    if (needsRestart) notes.push('config.txt was changed for these boards and relays. That takes effect at a restart.');
    else notes.push(...(await setUpSound(config)));
  }
} catch (error) {
  notes.push(`PROBLEM: ${(error as Error).message}`);
}
if (notes.length) console.log(notes.join('\n'));
if (status) writeStatus(FOLDERS.boot, notes.join('\n\n'));
// Never under someone who is installing the package on a running machine.
if (needsRestart && /^(initializing|starting)$/.test(outputOf('systemctl', 'is-system-running'))) {
  outputOf('systemctl', '--no-block', 'reboot');
}
