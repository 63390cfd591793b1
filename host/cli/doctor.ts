// `tocsin doctor`: checks a unit, and says how to mend what is wrong. Each check is a file in doctor/.

import type { Command } from 'commander';
import { decoderCount } from '../config/monitor-source.js';
import { realDevices } from '../station/devices.js';
import { numberBetween } from './arguments.js';
import { checkBoards } from './doctor/boards.js';
import { checkClock } from './doctor/clock.js';
import { checkConfig } from './doctor/config.js';
import { checkCore } from './doctor/core.js';
import { checkDisk } from './doctor/disk.js';
import { checkFiles } from './doctor/files.js';
import { type Finding, failedWith, skipped } from './doctor/finding.js';
import { checkGpio } from './doctor/gpio.js';
import { checkLevels } from './doctor/levels.js';
import { tryNotices } from './doctor/notices.js';
import { checkPorts } from './doctor/ports.js';
import { checkOutputs, checkSpeech } from './doctor/sound.js';
import { checkStation, findStation, type Neighbor } from './doctor/station.js';
import { applyMixer, playNote, playSpeaker, pulseRelay } from './doctor/trials.js';
import { counted, print } from './print.js';
import { tell } from './tell.js';
import { CONFIG_HELP, defaultConfig } from './unit-config.js';

interface Flags {
  config?: string;
  seconds: number;
  relay?: string;
  play?: true;
  notify?: true;
  setMixer?: true;
  json?: true;
}

type Check = () => Finding | Finding[] | Promise<Finding | Finding[]>;

const WORDS = { ok: 'ok', skipped: 'skipped', warning: 'WARNING', failed: 'FAILED' };
const COLUMN = 9;

function show(check: string, { subject, status, reason, remedy }: Finding, json: boolean | undefined): void {
  const text = `${WORDS[status].padEnd(COLUMN)}${check.padEnd(COLUMN)}${subject ? `${subject}: ` : ''}${reason}`;
  print(json, { check, subject: subject ?? null, status, reason, remedy }, text);
  if (remedy && !json) print(false, {}, `${' '.repeat(2 * COLUMN)}${remedy}`);
}

async function run(flags: Flags): Promise<void> {
  const counts = { ok: 0, skipped: 0, warning: 0, failed: 0 };
  /** A check that breaks must not hide the rest. */
  const report = async (name: string, check: Check): Promise<void> => {
    const findings = await (async () => check())().catch((error) => failedWith(error, 'Run tocsin doctor again.'));
    for (const finding of [findings].flat()) {
      counts[finding.status]++;
      show(name, finding, flags.json);
    }
  };

  const { config, findings } = await checkConfig(flags.config ?? defaultConfig());
  await report('config', () => findings);
  const station: Neighbor = config ? await findStation(config.station.state_dir) : { is: 'stopped' };
  if (config) await report('station', () => checkStation(station));
  await report('clock', async () => checkClock((await realDevices()).clockFacts, config, station));
  if (config) {
    const { relay, play, setMixer, seconds } = flags;
    await report('disk', () => checkDisk(config));
    await report('boards', () => checkBoards(config));
    if (setMixer) await report('mixer', () => applyMixer(config));
    await report('audio', () => checkLevels(config, station, seconds));
    await report('audio', () => checkOutputs(config, station));
    await report('speech', () => checkSpeech(config));
    await report('gpio', () => checkGpio(config, station));
    await report('ports', () => checkPorts(config, station));
    // Asked again each time, since one may have started meanwhile.
    const now = () => findStation(config.station.state_dir);
    if (relay !== undefined) await report('relay', async () => pulseRelay(config, await now(), relay));
    if (flags.notify) await report('notify', () => tryNotices(config));
    const { output, speaker } = config;
    if (play && (output?.device || !speaker)) await report('play', async () => playNote(config, await now()));
    if (play && speaker) await report('play', async () => playSpeaker(config, speaker, await now()));
  } else {
    for (const name of ['disk', 'audio', 'gpio', 'ports']) await report(name, () => skipped('it needs a valid config'));
  }
  await report('core', () => checkCore(decoderCount(config?.monitor ?? [])));
  await report('files', () => checkFiles(config));
  tell(`${counted(counts.failed, 'failure')} and ${counted(counts.warning, 'warning')}.`);
  if (counts.failed) process.exitCode = 1;
}

export function define(command: Command): void {
  command
    .description(
      "Check the config, clock, disk, audio levels, GPIO access, ports and the core's speed, with a remedy for each " +
        'failure. It is safe beside a running station, and keys no relay and plays nothing unless asked.',
    )
    .option('-c, --config <FILE>', CONFIG_HELP)
    .option('--seconds <SECONDS>', 'how long to listen to the inputs', numberBetween(0.2, 600, 'seconds'), 3)
    .option('--relay <NAME>', 'key this relay for 1 s; on_air interrupts the program')
    .option('--play', 'play 440 Hz on the output device for 2 s, and a loud test on the speaker')
    .option('--notify', 'send a test notice through each [[notify]]')
    .option('--set-mixer', "set the sound card's mixer as its board profile says")
    .option('--json', 'print one JSON object a line')
    .action(run);
}
