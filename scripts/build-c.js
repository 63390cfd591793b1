// Makes the core in C from the WebAssembly modules and c/: dist/c, and the same as dist/tocsin-arduino.zip, which is
// laid out as a library for Arduino and PlatformIO.

import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { whenChanged } from './stamp.js';
import { wasmToC } from './wasm-to-c.js';

/** Translation is slow, and dist/ is emptied by any change to the host. */
const GENERATED = 'c/generated';
const MODULES = { small: 'receiver.small', full: 'receiver.scalar', modulator: 'signal.scalar' };
const RECEIVER_EXPORTS = ['blockSamples', 'eventBytes', 'create', 'inputAddress', 'push', 'finish', 'eventsAddress'];
const MODULATOR_EXPORTS = ['blockStart', 'blockSamples', 'burstStart', 'burstCapacity', 'modulateBits', 'renderTone'];
/** Room for a module's globals and for the state of the C around it. The C checks that it is enough. */
const STATE_BYTES = 256;

const read = (path) => readFileSync(path, 'utf8');
const pathOf = (part) => `dist/wasm/${MODULES[part]}.wasm`;
const { version, license } = JSON.parse(read('package.json'));

/** A receiver takes all its memory in `create`, and as much at any rate. */
function receiverBytes(module) {
  const core = new WebAssembly.Instance(module).exports;
  core.create(192_000);
  return core.memory.buffer.byteLength;
}

/** The modulator allocates nothing, and so needs only the start of its one page. Its block has room to run over. */
function modulatorBytes(module, dataEnd) {
  const core = new WebAssembly.Instance(module).exports;
  const ends = [dataEnd, core.blockStart() + 4 * (core.blockSamples() + 4), core.burstStart() + core.burstCapacity()];
  return 8 * Math.ceil(Math.max(...ends) / 8);
}

async function translate() {
  rmSync(GENERATED, { recursive: true, force: true });
  mkdirSync(GENERATED);
  const values = { VERSION: version };
  for (const part of Object.keys(MODULES)) {
    const binary = readFileSync(pathOf(part));
    const module = new WebAssembly.Module(binary);
    const { code, dataEnd } = await wasmToC(binary, part === 'modulator' ? MODULATOR_EXPORTS : RECEIVER_EXPORTS);
    const bytes = part === 'modulator' ? modulatorBytes(module, dataEnd) : receiverBytes(module);
    values[`${part.toUpperCase()}_BYTES`] = bytes + STATE_BYTES;
    const opening = `/* Private. Made by wasm2c from ${MODULES[part]}.wasm, whose source is Tocsin's assembly folder. */`;
    const text = `${opening}\n#define CORE_BYTES ${bytes}\n#include "tocsin_wasm.h"\n${code}`;
    writeFileSync(`${GENERATED}/tocsin_${part}_core.h`, text);
  }
  writeFileSync(
    `${GENERATED}/tocsin.h`,
    read('c/tocsin.h').replace(/@(\w+)@/g, (_, name) => values[name]),
  );
}

/** The core holds code from AssemblyScript's standard library: its allocator, and mathematics from musl and Arm. */
const licenses = () => ({
  'LICENSE.txt': read('LICENSE'),
  'LICENSE-AssemblyScript.txt': read('node_modules/assemblyscript/LICENSE'),
  'NOTICE-AssemblyScript.txt': read('node_modules/assemblyscript/NOTICE'),
});

function manifests() {
  const sentence = 'Decodes and makes SAME alerts (EAS and NOAA Weather Radio).';
  const paragraph = 'The receiver needs a 32-bit processor with hardware floating point, and 300 kB of RAM.';
  const author = 'The Tocsin authors';
  const properties = { name: 'Tocsin', version, author, maintainer: author, sentence, paragraph, url: '' };
  return {
    'library.properties': Object.entries({ ...properties, category: 'Signal Input/Output', architectures: '*' })
      .map((entry) => `${entry.join('=')}\n`)
      .join('')
      .concat('includes=tocsin.h\n'),
    'library.json': `${JSON.stringify(
      {
        name: 'Tocsin',
        version,
        description: `${sentence} ${paragraph}`,
        keywords: ['eas', 'same', 'noaa-weather-radio'],
        license: `${license} AND Apache-2.0`,
        frameworks: '*',
        platforms: '*',
        headers: 'tocsin.h',
      },
      null,
      2,
    )}\n`,
  };
}

const sourcesIn = (folder) =>
  Object.fromEntries(
    readdirSync(folder)
      .filter((name) => /\.[ch]$/.test(name))
      .map((name) => [name, read(`${folder}/${name}`)]),
  );

async function writeArchive(files) {
  const { zipSync } = await import('fflate');
  const entries = Object.entries(files).map(([path, text]) => [`Tocsin/${path}`, Buffer.from(text)]);
  // A fixed date makes the archive the same at every build.
  writeFileSync('dist/tocsin-arduino.zip', zipSync(Object.fromEntries(entries), { mtime: new Date(2000, 0, 1) }));
}

export async function buildC() {
  const scripts = ['scripts/build-c.js', 'scripts/wasm-to-c.js', 'package.json'];
  await whenChanged(`${GENERATED}/.stamp`, [...Object.keys(MODULES).map(pathOf), 'c/tocsin.h', ...scripts], translate);
  await whenChanged('dist/c/.stamp', ['c', 'LICENSE'], async () => {
    const sources = { ...sourcesIn('c'), ...sourcesIn(GENERATED) };
    rmSync('dist/c', { recursive: true, force: true });
    mkdirSync('dist/c');
    for (const [name, text] of Object.entries({ ...sources, ...licenses() })) writeFileSync(`dist/c/${name}`, text);
    // Arduino compiles all of src/, so the example with a `main` stays out of it.
    const placed = Object.entries(sources).map(([name, text]) => [
      `${name === 'decode.c' ? 'extras' : 'src'}/${name}`,
      text,
    ]);
    const sketch = { 'examples/SelfTest/SelfTest.ino': read('c/SelfTest.ino') };
    await writeArchive({ ...manifests(), ...licenses(), ...Object.fromEntries(placed), ...sketch });
  });
}
