// Run as root by the units. `take-up` is run once a boot, and `roll-back` when new settings fail to start the station.

import { existsSync, readFileSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { loadConfig } from '#host/config/load.js';
import type { Config } from '#host/config/schema.js';
import { leaveNote } from '#host/unit/notes.js';
import { bootFiles, hasBlock } from './boot-files.js';
import { isOnTrial, rollBack, takeUp } from './card.js';
import { asStation, FOLDERS, SETTINGS_LINK } from './folders.js';
import { setUpSound } from './hardware.js';
import { whyItEnded } from './journal.js';
import { portRules } from './port-rules.js';
import { outputOf } from './program.js';
import { replaceFile } from './replace-file.js';
import { spendCode } from './setup-code.js';
import { noteSettings, reportOnCard } from './status.js';

const PORT_RULES = '/etc/udev/rules.d/99-tocsin-ports.rules';

/** True if any changed. They are left alone on a machine whose owner has put nothing of Tocsin's on the card. */
function updateBootFiles(config: Config, usesCard: boolean): boolean {
  const pathOf = (name: string) => `${FOLDERS.boot}/${name}`;
  const read = (name: string) => (existsSync(pathOf(name)) ? readFileSync(pathOf(name), 'latin1') : undefined);
  if (!usesCard && !hasBlock(read('config.txt') ?? '')) return false;
  return bootFiles(read, config)
    .map(({ name, text }) => replaceFile(pathOf(name), Buffer.from(text, 'latin1')))
    .includes(true);
}

function updatePortRules(config: Config): void {
  const rules = portRules(config);
  if (!rules) rmSync(PORT_RULES, { force: true });
  if (!rules || !existsSync(dirname(PORT_RULES)) || !replaceFile(PORT_RULES, rules)) return;
  outputOf('udevadm', 'control', '--reload');
  outputOf('udevadm', 'trigger', '--subsystem-match=tty', '--subsystem-match=usb');
  outputOf('udevadm', 'settle', '--timeout=10');
  outputOf('systemctl', '--no-block', 'try-restart', 'ModemManager.service');
}

const isRollBack = process.argv[2] === 'roll-back';
const failure = isRollBack && whyItEnded(process.env.SERVICE_RESULT, process.env.INVOCATION_ID);
const verdict = await asStation(() => (failure ? rollBack(FOLDERS, failure) : takeUp(FOLDERS)));
// There was nothing to go back to. The station's own failure is on the card, for as long as it lasts.
if (isRollBack && isOnTrial(FOLDERS)) process.exit();

const remarks: string[] = [];
let needsRestart = false;
try {
  if (existsSync(`${FOLDERS.etc}/tocsin.toml`)) {
    await asStation(() => spendCode(FOLDERS.etc));
    const config = await asStation(() => loadConfig(SETTINGS_LINK, { needsSecrets: false }));
    needsRestart = updateBootFiles(config, Boolean(verdict));
    if (needsRestart)
      remarks.push('config.txt was changed for these boards and relays. That takes effect at a restart.');
    const sound = needsRestart ? '' : await setUpSound(config);
    if (sound) console.log(sound);
    await asStation(() => leaveNote(FOLDERS.notes, 'sound', sound));
    updatePortRules(config);
  }
} catch (error) {
  remarks.push(`PROBLEM: ${(error as Error).message}`);
}
for (const text of [verdict, ...remarks]) if (text) console.log(text);
await asStation(() => noteSettings(FOLDERS, verdict, remarks));
// Never under someone who is installing the package on a running machine.
if (needsRestart && /^(initializing|starting)$/.test(outputOf('systemctl', 'is-system-running'))) {
  await reportOnCard().finally(() => outputOf('systemctl', '--no-block', 'reboot'));
}
