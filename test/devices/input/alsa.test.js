// What arecord says, in the words of alsa-utils 1.2.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Trial } from '../../../dist/console/setup/trial.js';
import { realDevices } from '../../../dist/station/devices.js';
import { scratch } from '../../support/cli.js';
import { sleep, stopAfterEach } from '../../support/events.js';

const keep = stopAfterEach(test);

/** The status of a monitor on this arecord, once `isReady`. */
async function monitorOn(script, isReady) {
  const [folder, { PATH }] = [scratch(), process.env];
  writeFileSync(join(folder, 'arecord'), `#!/bin/sh\n${script}`, { mode: 0o755 });
  process.env.PATH = `${folder}:${PATH}`;
  const trial = new Trial(await realDevices());
  keep({ stop: () => trial.close().then(() => (process.env.PATH = PATH)) });
  for (let tries = 0; tries < 1500; tries++, await sleep(20)) {
    const [[status]] = await trial.levels([{ device: 'hw:1' }]);
    if (isReady(status)) return status;
  }
  assert.unreachable('the monitor never came to that state');
}

const RECORDING = `echo "Recording raw data 'stdin' : Signed 16 bit Little Endian, Rate 48000 Hz, Mono" >&2`;

test('an error of several lines is given whole, without what came before it', async () => {
  const said = 'overrun!!! (at least 1.000 ms long)\\narecord: set_params:1352: Sample format non available\\n';
  const script = `${RECORDING}\nprintf '${said}Available formats:\\n- S24_3LE\\n- S32_LE\\n' >&2\nexit 1`;
  const { reason } = await monitorOn(script, ({ state }) => state === 'lost');
  assert.match(
    reason,
    /\(status 1: arecord: set_params:1352: Sample format non available; Available formats: S24_3LE, S32_LE\)\. .*plughw/,
  );
});

test('overruns are counted, however their lines are cut, and the monitor stays up', async () => {
  const script = `${RECORDING}
printf 'overrun!!! (at least 31.250 ms long)\\noverrun!!! (at least 2.000 ms long)\\nover' >&2
head -c 9600 /dev/zero; sleep 0.1
printf 'run !!!\\n' >&2
while head -c 9600 /dev/zero; do sleep 0.1; done`;
  const { overruns } = await monitorOn(script, ({ state, overruns }) => state === 'up' && overruns >= 3);
  assert.is(overruns, 3);
});

test.run();
