import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseConfig } from '../../dist/config/load.js';
import { checkOutput, copyImage } from '../../dist/firmware/image/copy.js';
import { findPartitions } from '../../dist/firmware/image/partitions.js';
import { cardSettings } from '../../dist/firmware/image/settings.js';
import { scratch } from '../support/cli.js';
import { needs } from '../support/needs.js';
import { bootPartition, CONFIG_TXT, debugfs, firmwareCommand, makeImage, ROOT_OFFSET, run, tree } from './images.js';

const withTools = needs(test, 'mcopy', 'debugfs', 'sfdisk', 'dpkg-deb');
const SETTINGS = '[station]\nid = "WXYZ/FM"\nlocations = ["039173"]\n';

const paragraph = (name, arch) =>
  `Package: ${name}\nArchitecture: ${arch}\nVersion: 1\nMaintainer: a\nDescription: a\n`;

/** Its name has the marks that mtools and debugfs would misread. */
function workshop({ release = '12.11', arch = 'arm64', hasCloudInit = false } = {}) {
  const cwd = join(scratch(), 'my pi?@@1');
  const status = ['dpkg', 'alsa-utils'].map((name) => `${paragraph(name, 'arm64')}Status: install ok installed\n`);
  const plain = scratch();
  makeImage(
    join(plain, 'base.img'),
    tree({ 'etc/debian_version': release, 'var/lib/dpkg/status': status.join('\n') }),
    144,
  );
  if (hasCloudInit) bootPartition(join(plain, 'base.img')).write('user-data', '#cloud-config');
  run('dpkg-deb', ['--build', tree({ 'DEBIAN/control': paragraph('tocsin', arch) }), join(plain, 'tocsin.deb')]);
  fs.writeFileSync(join(plain, 'station.toml'), SETTINGS);
  fs.renameSync(plain, cwd);
  const image = (...args) =>
    firmwareCommand('image', ['base.img', '--deb', 'tocsin.deb', '-c', 'station.toml', ...args], { cwd });
  return { cwd, image };
}

/** Checks a manifest against what Imager's doc/schema-notes.md requires, and against the image itself. */
function listedSystem(folder, name) {
  const { imager, os_list } = JSON.parse(fs.readFileSync(join(folder, `${name}.rpi-imager-manifest`), 'utf8'));
  const [system] = os_list;
  for (const key of ['name', 'description', 'icon', 'url', 'release_date']) assert.type(system[key], 'string', key);
  assert.match(system.release_date, /^\d{4}-\d\d-\d\d$/);
  const image = fileURLToPath(system.url);
  assert.is(image, join(folder, `${name}.img`));
  const { size } = fs.statSync(image);
  assert.equal([system.extract_size, system.image_download_size], [size, size]);
  assert.is(system.extract_sha256, run('sha256sum', [image]).slice(0, 64));
  assert.ok(imager.devices.some((device) => /Zero 2/.test(device.name)));
  for (const { tags } of imager.devices) assert.ok(tags.some((tag) => system.devices.includes(tag)));
  return system;
}

withTools('with no settings, the card has a code in their place, and Imager is told of cloud-init', () => {
  const { cwd } = workshop({ hasCloudInit: true });
  const { status, stderr } = firmwareCommand('image', ['base.img', '--deb', 'tocsin.deb'], { cwd });
  assert.is(status, 0, stderr);
  assert.is(listedSystem(cwd, 'tocsin').init_format, 'cloudinit-rpi');
  const [output, [, code]] = [join(scratch(), 'unit.img'), /code: (\S+)/.exec(stderr)];
  fs.renameSync(join(cwd, 'tocsin.img'), output);
  const boot = bootPartition(output);
  assert.equal(
    boot.list().filter((name) => name.endsWith('.toml')),
    ['tocsin-example.toml'],
  );
  assert.match(boot.read('tocsin-status.txt'), code);
  assert.equal(
    ['setup-code', 'tocsin.toml'].map((name) => debugfs(output, `cat /etc/tocsin/${name}`)),
    [`${code}\n`, ''],
  );
});

withTools('writes the package, the settings, boot levels and first boot into a copy', () => {
  const { cwd, image } = workshop();
  const digest = () =>
    createHash('sha1')
      .update(fs.readFileSync(join(cwd, 'base.img')))
      .digest('hex');
  const before = digest();
  const output = join(scratch(), 'unit.img');
  const { status, stdout, stderr } = image('--audio', 'usb', '--relays', 'waveshare-3', '-o', 'unit.img');
  assert.is(status, 0, stderr);
  assert.is(stdout, `${join(cwd, 'unit.img')}\n`);
  assert.match(stderr, /fetch.*: gpiod, espeak-ng, flite, rtl-sdr\n/);
  assert.is(digest(), before);
  assert.equal(fs.readdirSync(cwd).sort(), [
    'base.img',
    'station.toml',
    'tocsin.deb',
    'unit.img',
    'unit.rpi-imager-manifest',
  ]);
  assert.is(listedSystem(cwd, 'unit').init_format, 'systemd');

  fs.renameSync(stdout.trim(), output);
  const boot = bootPartition(output);
  assert.equal(boot.list().sort(), ['cmdline.txt', 'config.txt', 'tocsin-packages/tocsin.deb', 'tocsin.toml']);
  assert.ok(boot.read('config.txt').startsWith(CONFIG_TXT));
  assert.match(boot.read('config.txt'), '[all]\ndtparam=watchdog=on\ngpio=26=op,dh\ngpio=20=op,dh\ngpio=21=op,dh\n');
  const settings = `${SETTINGS}\n[hardware]\naudio = "usb"\nrelays = "waveshare-3"\n`;
  assert.is(boot.read('tocsin.toml'), settings.replaceAll('\n', '\r\n'));
  assert.is(debugfs(output, 'cat /etc/tocsin/tocsin.toml'), settings);
  assert.match(debugfs(output, 'stat /usr/local/sbin/tocsin-install'), /Mode: +0755[\s\S]*User: +0 +Group: +0/);
  assert.match(debugfs(output, 'cat /etc/systemd/system.conf.d/tocsin-watchdog.conf'), 'RuntimeWatchdogSec=14');
  const link = debugfs(output, 'stat /etc/systemd/system/multi-user.target.wants/tocsin-install.service');
  assert.match(link, '"/etc/systemd/system/tocsin-install.service"');
  run('e2fsck', ['-fn', `${output}?offset=${ROOT_OFFSET}`]);
});

withTools('refuses an old system and a foreign package, and leaves nothing behind', () => {
  for (const [fault, reason] of [
    [{ release: '11.7' }, /Bookworm/],
    [{ arch: 'armhf' }, /is for armhf, but the image is arm64/],
  ]) {
    const { cwd, image } = workshop(fault);
    const { status, stderr } = image();
    assert.is(status, 1);
    assert.match(stderr, reason);
    assert.equal(fs.readdirSync(cwd).sort(), ['base.img', 'station.toml', 'tocsin.deb']);
  }
});

withTools('tells a file system that is too new from a damaged one', () => {
  const { cwd, image } = workshop();
  run('debugfs', ['-w', '-R', 'feature FEATURE_C30', `base.img?offset=${ROOT_OFFSET}`], { cwd });
  assert.match(image().stderr, /e2fsprogs is too old/);
});

test('the output is never a device, an input or, unless forced, a file that is there', () => {
  const folder = tree({ 'base.img': '', 'old.img': '' });
  const at = (name) => join(folder, name);
  fs.linkSync(at('base.img'), at('same.img'));
  run('mkfifo', [at('pipe')]);
  fs.symlinkSync(at('pipe'), at('link'));
  // Major 240 is kept for local experiments, so no disk is behind this node. Only root can make it.
  const devices = ['pipe', 'link', '.'];
  try {
    run('mknod', [at('card'), 'b', '240', '0']);
    devices.push('card');
  } catch {}
  const check = (name, force) => () => checkOutput(at(name), [at('base.img')], force);
  for (const name of devices) assert.throws(check(name, true), /is a device or a folder/);
  assert.throws(check('same.img', true), /also an input/);
  assert.throws(check('old.img', false), /--force/);
  assert.not.throws(check('old.img', true));
});

needs(test, 'xz')('unpacks a download, and refuses one that is cut short or is no image', async () => {
  const record = Buffer.alloc(2048);
  record.writeUInt16BE(0x55aa, 510);
  for (const [at, type, start] of [
    [446, 0x0c, 1],
    [462, 0x83, 3],
  ])
    record.set([type, 0, 0, 0, start, 0, 0, 0, 2], at + 4);
  const packed = run('xz', [], { input: record, encoding: 'buffer' });
  const folder = tree({ whole: packed, cut: packed.subarray(0, 40), text: '<html>' });
  const at = (name) => join(folder, name);
  await copyImage(at('whole'), at('a'));
  assert.ok(fs.readFileSync(at('a')).equals(record));
  assert.throws(() => findPartitions(at('a'), 'a'), /cut short/);
  assert.throws(() => findPartitions(at('text'), 'text'), /Use Raspberry Pi OS Lite/);
  assert.match(await copyImage(at('cut'), at('b')).catch(String), /download it again/);
});

test('boards from the command line join those in the settings, and may not clash or disagree', async () => {
  const config = join(tree({ a: `${SETTINGS}[hardware]  # boards\nrelays\u00a0= "waveshare-3"\n[journal]\n` }), 'a');
  assert.equal((await cardSettings({ config, audio: 'usb' })).config.hardware, { audio: 'usb', relays: 'waveshare-3' });
  assert.match(await cardSettings({ config, audio: 'wm8960' }).catch(String), /clash.*move ch2/);
  assert.match(await cardSettings({ config, relays: 'waveshare-8' }).catch(String), /Leave one of them out/);
});

test('with no settings given, the card listens on its board, and two edits put it on air', async () => {
  const { text, config } = await cardSettings({ audio: 'usb', relays: 'waveshare-3' });
  assert.match(config.monitor[0].device, 'CARD=Device');
  assert.equal([config.output.device, config.relay], [undefined, []]);
  const edited = text
    .replace('file = "air.wav"', 'device = "board"')
    .replace(/#\[\[relay.*\n.*on_air.*\n.*/, (lines) => lines.replaceAll('#', ''));
  const { output, relay } = parseConfig(edited, 'tocsin.toml');
  assert.equal([output.device, relay[0].line, relay[0].active_low], [config.monitor[0].device, 26, true]);

  const refusal = (boards) => cardSettings(boards).catch(({ message }) => message);
  assert.match(
    await refusal({ audio: 'wm8960', relays: 'waveshare-3' }),
    /^--relays has pins that clash.*\n.*--config/,
  );
  assert.match(await refusal({ audio: 'hifiberry' }), /^--audio .*"hifiberry-dacplus-adc"/);
  assert.match(await refusal({ audio: '' }), /^--audio /);
});

test.run();
