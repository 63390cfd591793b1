// A stand-in for rtl_sdr on PATH, with the real one's messages. It sends what a dongle would hear of two weather
// transmitters. If its folder has a file named `fault`, it says what that holds and fails.

import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratch } from '../support/cli.js';
import { digitize, transmit } from '../support/iq.js';
import { Random } from '../support/random.js';

const SELF = fileURLToPath(import.meta.url);
const BLOCK_SECONDS = 0.25;

/** `runs()` gives the process id and the arguments of each time that it has opened the dongle. */
export function standInDongle() {
  const folder = scratch();
  const script = `#!/bin/sh\nexec '${process.execPath}' '${SELF}' '${folder}' "$@"\n`;
  writeFileSync(join(folder, 'rtl_sdr'), script, { mode: 0o755 });
  writeFileSync(join(folder, 'runs'), '');
  return {
    env: { ...process.env, PATH: folder + delimiter + process.env.PATH },
    faultFile: join(folder, 'fault'),
    runs: () =>
      readFileSync(join(folder, 'runs'), 'utf8')
        .split('\n')
        .filter(Boolean)
        .map((line) => JSON.parse(line)),
  };
}

function act([folder, ...args]) {
  const option = (name) => args[args.indexOf(name) + 1];
  const fail = (words) => {
    console.error(words);
    process.exit(1);
  };
  console.error('Found 1 device(s):\n  0:  Realtek, RTL2838UHIDIR, SN: 00000001\n');
  if (option('-d') !== '0') fail('No matching devices found.');
  if (existsSync(join(folder, 'fault'))) fail(readFileSync(join(folder, 'fault'), 'utf8'));
  appendFileSync(join(folder, 'runs'), `${JSON.stringify({ pid: process.pid, args: args.join(' ') })}\n`);
  const stations = [
    [162_550_000, 0],
    [162_425_000, -12],
  ].map(([hz, db]) => ({ offsetHz: hz - option('-f'), db }));
  const scene = { rateHz: Number(option('-s')), stations, seconds: BLOCK_SECONDS, cnrDb: 25 };
  const block = digitize(transmit(scene, new Random(1)), 'u8');
  process.stdout.on('error', () => process.exit());
  setInterval(() => process.stdout.write(block), 1000 * BLOCK_SECONDS);
}

if (process.argv[1] === SELF) act(process.argv.slice(2));
