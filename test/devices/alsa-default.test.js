import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { namesCard, withAlsaDefault } from '../../dist/devices/output/alsa-default.js';
import { scratch } from '../support/cli.js';
import { needs } from '../support/needs.js';

test('a card is told from other names, and from text that ALSA would read as settings', () => {
  for (const name of ['hw:1', 'plughw:CARD=Device,DEV=0']) assert.ok(namesCard(name), name);
  for (const name of ['default', 'default:CARD=Device', 'out1', 'hw:1" }']) assert.not(namesCard(name), name);
});

needs(test, 'aplay')('the device becomes the default, whatever .asoundrc says', () => {
  const home = scratch();
  const heard = join(home, 'heard.raw');
  const cable = `pcm.cable { type file slave.pcm null file "${heard}" }`;
  writeFileSync(join(home, '.asoundrc'), `pcm.!default { type null }\n${cable}\n`);
  const input = Buffer.alloc(8000, 7);
  withAlsaDefault('plug:cable', () =>
    spawnSync('aplay', ['-t', 'raw'], { input, env: { ...process.env, HOME: home } }),
  );
  assert.ok(readFileSync(heard).subarray(0, input.length).equals(input));
});

test.run();
