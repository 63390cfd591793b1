import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { scratch, tocsin } from '../support/cli.js';
import { mockGpio } from '../support/gpio.js';
import { needs } from '../support/needs.js';

needs(test, 'arecord')('it lists sound devices and chips by the names that a config takes', () => {
  const HOME = scratch();
  writeFileSync(join(HOME, '.asoundrc'), 'pcm.lp1 { type null; hint { show on; description "Studio A" } }');
  const options = { env: { ...mockGpio(2).env, HOME } };
  const listed = tocsin(['devices', '--json'], options).lines.map((line) => JSON.parse(line));
  assert.equal(
    listed.filter(({ name }) => ['lp1', 'null', 'pinctrl-rp1'].includes(name)),
    [
      { type: 'capture', name: 'lp1', description: 'Studio A' },
      { type: 'playback', name: 'lp1', description: 'Studio A' },
      { type: 'gpio', name: 'pinctrl-rp1', description: 'gpiochip4, 54 lines' },
    ],
  );
  assert.match(tocsin(['devices'], options).stdout, /^capture +lp1 +Studio A$/m);
});

test('what cannot be listed is explained, and the rest still is', () => {
  const [PATH] = mockGpio(1).env.PATH.split(':');
  const { status, stdout, stderr } = tocsin(['devices'], { env: { PATH } });
  assert.is(status, 0);
  assert.match(stderr, /cannot list sound inputs: arecord is not installed. Install the alsa-utils package/);
  assert.match(stdout, /^gpio +pinctrl-rp1/m);
});

test.run();
