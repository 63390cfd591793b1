import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { scratch, tocsin } from '../support/cli.js';
import { needs } from '../support/needs.js';
import { component } from '../support/spectrum.js';

needs(test, 'sox')('writes each tone, as read back by sox', () => {
  for (const [args, seconds, expectedHz] of [
    ['eas', 8, [853, 960]],
    ['eas --only 853 --seconds 2 -r 48000', 2, [853]],
    ['nwr', 10, [1050]],
    ['wea', 10.5, [853, 960]],
    ['wea --mono', 10.5, [960]],
  ]) {
    const path = join(scratch(), 'tone.wav');
    assert.is(tocsin(['tone', ...args.split(' '), '-o', path]).status, 0);
    const samples = new Float32Array(
      new Uint8Array(execFileSync('sox', [path, '-t', 'f32', '-r', '8000', '-'])).buffer,
    );
    assert.is(samples.length, seconds * 8000);
    assert.equal(
      [853, 960, 1050].filter((hz) => component(samples, 8000, hz, 0, 16_000).amplitude > 0.4),
      expectedHz,
      args,
    );
  }
});

test('options that do not fit the tone are wrong usage', () => {
  for (const args of ['siren', 'nwr --mono', 'wea --only 853', 'wea --seconds 3', 'eas --level 3']) {
    assert.is(tocsin(['tone', ...args.split(' '), '-o', join(scratch(), 'tone.wav')]).status, 2, args);
  }
});

test.run();
