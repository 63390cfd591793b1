// Each package in a Debian root of its architecture, the ARM ones under qemu-user: install, use, upgrade, remove.

import { createHash } from 'node:crypto';
import {
  closeSync,
  constants,
  cpSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { scratch, tocsin } from '../../support/cli.js';
import { run } from '../images.js';
import { packageFor } from './packages.js';
import { debianRoot, inNamespace } from './roots.js';

const HEADER = 'ZCZC-WXR-TOR-039173+0030-1591829-KCLE/NWS-';
const SETTINGS = `\
[station]
id = "WXYZ/FM"
locations = ["039173"]
[[monitor]]
name = "lp1"
file = "/opt/alert.wav"
[output]
file = "air.wav"
[[rule]]
events = ["*"]
action = "relay"
`;

/** Commands load their parts late, so only this shows that all of them load on the bundled Node. */
const LOAD_ALL = `
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
const require = createRequire('/usr/lib/tocsin/');
for (const name of ['libsql', 'node-web-audio-api', 'serialport']) require(name);
const paths = readdirSync('/usr/lib/tocsin/dist', { recursive: true }).map((path) => '/usr/lib/tocsin/dist/' + path);
const sources = paths.filter((path) => path.endsWith('.js')).map((path) => [path, readFileSync(path, 'utf8')]);
const isProgram = (source) => /process\\.(argv|send|on\\('message)|parentPort|document\\./.test(source);
for (const [path, source] of sources) if (!isProgram(source)) await import(path);
console.log('loaded');
`;

const NODE = 'UV_USE_IO_URING=0 /usr/lib/tocsin/bin/node';
/** multimon-ng's own. */
const PLAY_RATE_HZ = 22_050;
const PLAY_LIMIT_MS = 900_000;
const PIPE_AS_CARD = `pcm.!default {
  type plug
  slave { pcm { type file; slave.pcm null; file "/opt/played"; format raw }; format S16_LE; channels 1; rate ${PLAY_RATE_HZ} }
}`;

/** The pipe is the card's clock. It runs at a quarter of real time, so that an emulated player can keep ahead. */
async function drainSlowly(pipe, playing) {
  const [file, parts] = [openSync(pipe, constants.O_RDWR | constants.O_NONBLOCK), []];
  const take = (count) => {
    const bytes = Buffer.alloc(count);
    try {
      parts.push(bytes.subarray(0, readSync(file, bytes)));
    } catch (error) {
      if (error.code !== 'EAGAIN') throw error;
    }
  };
  const ended = playing.then(() => true);
  try {
    for (let waitedMs = 0; !(await Promise.race([ended, sleep(100)])); waitedMs += 100) {
      assert.ok(waitedMs < PLAY_LIMIT_MS, 'the player never finished');
      take(Math.round(PLAY_RATE_HZ / 20));
    }
    take(1 << 20);
    return Buffer.concat(parts);
  } finally {
    closeSync(file);
  }
}

/** Makes a folder in the root the only source of its apt, holding empty packages with these names. */
function offer(root, names) {
  const archive = join(root, 'opt/archive');
  mkdirSync(archive, { recursive: true });
  const paragraphs = names.map((name) => {
    const control = `Package: ${name}\nVersion: 1\nArchitecture: all\nMaintainer: test\nDescription: a stand-in\n`;
    const tree = join(scratch(), name);
    mkdirSync(join(tree, 'DEBIAN'), { recursive: true });
    writeFileSync(join(tree, 'DEBIAN/control'), control);
    run('dpkg-deb', ['--build', tree, join(archive, `${name}.deb`)]);
    const bytes = readFileSync(join(archive, `${name}.deb`));
    const digest = createHash('sha256').update(bytes).digest('hex');
    return `${control}Filename: ./${name}.deb\nSize: ${bytes.length}\nSHA256: ${digest}\n`;
  });
  writeFileSync(join(archive, 'Packages'), paragraphs.join('\n'));
  rmSync(join(root, 'etc/apt/sources.list.d'), { recursive: true, force: true });
  writeFileSync(join(root, 'etc/apt/sources.list'), 'deb [trusted=yes] copy:/opt/archive ./\n');
}

const wanted = process.argv[2];
const systems = [
  ['trixie', 'arm64'],
  // Debian 13 widened time_t on armhf, and node-web-audio-api was built before that.
  ['trixie', 'armhf'],
  ['bookworm', 'armhf'],
  ['bookworm', 'amd64'],
].filter(([, arch]) => (arch !== 'amd64' || process.arch === 'x64') && arch === wanted);

/** A run is for one architecture. */
let deb;
for (const [release, arch] of systems) {
  const test = suite(`${arch} on ${release}`);
  const root = join(scratch(), 'root');
  // With no network, so that nothing in the root can listen on this machine's addresses.
  const enter = 'mount -t proc proc "$1/proc"; mount --rbind /dev "$1/dev"; exec unshare --net chroot "$1" sh -ec "$2"';
  const inside = (script) => inNamespace(arch, enter, [root, script]);
  const enabled = () =>
    run('ls', [join(root, 'etc/systemd/system/multi-user.target.wants')]).includes('tocsin.service');
  const kept = () =>
    ['etc/tocsin/tocsin.toml', 'var/lib/tocsin/state/journal.db'].map((path) => readFileSync(join(root, path)));

  test('installs with no network, and enables the service', async () => {
    run('cp', ['-a', await debianRoot(release, arch), root]);
    deb ??= packageFor(arch);
    cpSync(deb, join(root, 'opt/tocsin.deb'));
    const said = await inside('dpkg --install /opt/tocsin.deb');
    assert.match(said, `one-time code:\n\n    ${readFileSync(join(root, 'etc/tocsin/setup-code'))}`);
    assert.match(said, 'tocsin-unit init /etc/tocsin/tocsin.toml');
    assert.is(readFileSync(join(root, 'usr/bin/tocsin'), 'utf8').includes('UV_USE_IO_URING=0'), arch === 'armhf');
    assert.ok(enabled());
    assert.match(await inside('id tocsin'), /^(?=.*audio)(?=.*dialout)(?=.*gpio)/);
  });

  test('decodes', async () => {
    assert.is(tocsin(['encode', HEADER, '--tone=none', '-o', join(root, 'opt/alert.wav')]).status, 0);
    assert.is(await inside('tocsin decode /opt/alert.wav'), `${HEADER}\nNNNN\n`);
  });

  test('loads every module, the native ones too', async () => {
    writeFileSync(join(root, 'opt/load.mjs'), LOAD_ALL);
    assert.is(await inside(`${NODE} /opt/load.mjs`), 'loaded\n');
  });

  test('plays through ALSA, and another decoder reads what came out', async () => {
    const raw = (encoding, bits) => ['-t', 'raw', '-e', encoding, '-b', bits, '-c', '1', '-r', `${PLAY_RATE_HZ}`];
    run('sox', [join(root, 'opt/alert.wav'), ...raw('float', '32'), join(root, 'opt/alert.f32'), 'pad', '1', '1']);
    cpSync(new URL('play.mjs', import.meta.url), join(root, 'opt/play.mjs'));
    writeFileSync(join(root, 'etc/asound.conf'), PIPE_AS_CARD);
    run('mkfifo', [join(root, 'opt/played')]);
    const playing = inside(`${NODE} /opt/play.mjs /opt/alert.f32 ${PLAY_RATE_HZ}`);
    const input = await drainSlowly(join(root, 'opt/played'), playing);
    const heard = run('multimon-ng', ['-q', '-a', 'EAS', '-t', 'raw', '-'], { input });
    assert.equal([...new Set(heard.match(/(?<=EAS: ).*/g))], [HEADER, 'NNNN']);
  });

  test('relays and journals an alert as its own user', async () => {
    assert.match(await inside('tocsin-unit init /etc/tocsin/tocsin.toml 2>&1'), 'systemctl start tocsin');
    writeFileSync(join(root, 'etc/tocsin/tocsin.toml'), SETTINGS);
    await inside('tocsin-unit run --replay 2026-06-08T18:30:00Z');
    assert.equal(tocsin(['decode', join(root, 'var/lib/tocsin/air.wav')]).lines, [
      HEADER.replace('KCLE/NWS', 'WXYZ/FM '),
      'NNNN',
    ]);
  });

  test('matches its signed manifest', async () => {
    assert.match(await inside('tocsin-unit verify'), /files match/);
  });

  test("first boot's fetch says what is missing until apt has it", async () => {
    const script = new URL('../../../firmware/image/root/usr/local/sbin/tocsin-install', import.meta.url);
    cpSync(script, join(root, 'opt/tocsin-install'));
    const report = join(root, 'boot/firmware/tocsin-missing.txt');
    mkdirSync(join(report, '..'), { recursive: true });
    offer(root, ['gpiod']);
    assert.match(await inside('sh /opt/tocsin-install network || echo "status $?"'), 'status 1');
    assert.match(readFileSync(report, 'utf8'), /^espeak-ng: without.*ended with.*espeak-ng/ms);
    offer(root, ['gpiod', 'espeak-ng', 'flite', 'rtl-sdr']);
    await inside('sh /opt/tocsin-install network');
    assert.not(existsSync(report));
  });

  test('upgrading, removing and purging keep the settings and the journal', async () => {
    const before = kept();
    await inside('dpkg --install /opt/tocsin.deb');
    assert.ok(enabled());
    assert.match(await inside('tocsin log --config /etc/tocsin/tocsin.toml --event sent'), 'ZCZC-WXR-TOR');
    await inside('dpkg --remove tocsin; dpkg --purge tocsin');
    assert.not(existsSync(join(root, 'usr/lib/tocsin')) || enabled());
    assert.ok(kept().every((bytes, index) => bytes.equals(before[index])));
  });

  test.after(() => rmSync(root, { recursive: true, force: true }));
  test.run();
}
