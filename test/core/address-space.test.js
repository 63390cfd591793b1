// 64-bit Raspberry Pi OS gives a process 39 bits of addresses. A limit of that size stands for it here.

import { spawnSync } from 'node:child_process';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { needs } from '../support/needs.js';

const limited = needs(test, 'prlimit');
const dist = new URL('../../dist/', import.meta.url);

function run(limitGb, script, flags = []) {
  const source = `
    import { SameDecoder } from '${dist}index.js';
    const decoders = (count) => Array.from({ length: count }, () => new SameDecoder({ sampleRateHz: 8000 }));
    ${script}`;
  const args = [`--as=${limitGb * 2 ** 30}`, process.execPath, ...flags, '--input-type=module', '--eval', source];
  const { stdout, stderr } = spawnSync('prlimit', args, { encoding: 'utf8' });
  return stdout + stderr;
}

limited('running out of addresses is an error whose remedy works', () => {
  const script = 'try { console.log(decoders(100).length) } catch (error) { console.log(String(error)) }';
  assert.match(run(506, script), /^TocsinError: .*--disable-wasm-trap-handler/);
  assert.is(run(506, script, ['--disable-wasm-trap-handler']), '100\n');
});

limited('a county of many islands needs no more addresses than one of few', () => {
  const script = `
    import { findCounties } from '${dist}wea/preview/counties.js';
    const rings = Array.from({ length: 20 }, (_, east) => [[0, east], [0, east + 0.5], [1, east]]);
    console.log(findCounties([[0.1, 19.1], [0.9, 19.4]], [{ code: 'isles', rings }]).join());`;
  assert.is(run(106, script), 'isles,\n');
});

test.run();
