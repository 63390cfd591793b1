import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseConfig } from '../../dist/config/load.js';
import { bootFiles, withBlock } from '../../dist/firmware/unit/boot-files.js';
import { rollBack, takeUp } from '../../dist/firmware/unit/card.js';
import { portRules } from '../../dist/firmware/unit/port-rules.js';
import { scratch } from '../support/cli.js';

const settings = (id, more = '') => `[station]\nid = "${id}"  # Cañon City\nlocations = ["039173"]\n${more}`;

function unit() {
  const folders = { boot: join(scratch(), 'boot'), etc: scratch() };
  mkdirSync(folders.boot);
  const current = join(folders.etc, 'tocsin.toml');
  return {
    folders,
    current,
    save: (content, name = 'tocsin.toml') => writeFileSync(join(folders.boot, name), content),
    running: () => (existsSync(current) ? readFileSync(current, 'utf8') : undefined),
    /** A boot at which the station starts. */
    async boot() {
      const status = await takeUp(folders);
      rmSync(join(folders.etc, 'on-trial'), { force: true });
      return status;
    },
  };
}

test("takes each of Notepad's encodings", async () => {
  const text = settings('A').replaceAll('\n', '\r\n');
  const utf16 = () => Buffer.from(`\ufeff${text}`, 'utf16le');
  for (const bytes of [text, `\ufeff${text}`, Buffer.from(text, 'latin1'), utf16(), utf16().swap16()]) {
    const { save, boot, running } = unit();
    save(bytes);
    assert.match(await boot(), /^OK/);
    assert.is(running(), settings('A'));
  }
});

test('warns when a setting, and not only a comment, is in a code page that it had to guess', async () => {
  const { save, boot } = unit();
  save(Buffer.from(settings('A'), 'latin1'));
  assert.not.match(await boot(), 'WARNING');
  save(Buffer.from(settings('A', 'state_dir = "año"'), 'latin1'));
  for (const _ of [1, 2]) assert.match(await boot(), /^OK.*\n\nWARNING.*line 4.*Windows-1252/);
});

test('takes whichever of tocsin.toml and tocsin.toml.txt was changed', async () => {
  const { save, boot, running } = unit();
  save(settings('A'));
  save(settings('B'), 'Tocsin.toml.TXT');
  for (const _ of [1, 2]) assert.is(await boot(), 'OK: the station is using Tocsin.toml.TXT.');
  assert.is(running(), settings('B'));
  save(settings('C'));
  await boot();
  assert.is(running(), settings('C'));
});

test('a bad file leaves the last good one, until it is mended or put back', async () => {
  const { save, boot, running } = unit();
  save(settings('A'));
  await boot();
  const clash = '[hardware]\naudio = "wm8960"\nrelays = "waveshare-3"\n';
  for (const bad of ['', '{\\rtf1 x}', Buffer.alloc(4096), 'x'.repeat(2 << 20), settings('B', clash)]) {
    save(bad);
    assert.match(await boot(), /^NOT IN USE[\s\S]*last good settings/);
    assert.is(running(), settings('A'));
  }
  save(settings('TOO LONG A NAME'));
  assert.match(await boot(), 'tocsin.toml, line 2: station.id');
  save(settings('A'));
  assert.match(await boot(), /^OK/);
});

test('says so when there is nothing to fall back on, and nothing when the card has no settings', async () => {
  const { save, boot, running } = unit();
  assert.is(await boot(), undefined);
  save('id =');
  assert.match(await boot(), 'THE STATION IS NOT RUNNING');
  assert.is(running(), undefined);
});

test('an edit made on the unit lasts until the card is changed', async () => {
  const { save, boot, running, current } = unit();
  save(settings('A'));
  await boot();
  writeFileSync(current, settings('SSH'));
  assert.match(await boot(), 'was edited after');
  assert.is(running(), settings('SSH'));
  save(settings('B'));
  await boot();
  assert.is(running(), settings('B'));
});

test('rolls back to settings that did start, and does not try the failed ones again', async () => {
  const { save, boot, running, folders } = unit();
  save(settings('A'));
  await boot();
  for (const id of ['B', 'C']) {
    save(settings(id));
    await takeUp(folders);
  }
  const failure = rollBack(folders, 'The port is in use.');
  assert.match(failure, /could not start[\s\S]*The port is in use/);
  assert.is(await boot(), failure);
  assert.is(running(), settings('A'));
});

test("the image's own settings are on trial too, and are tried again if there are no others", async () => {
  const { save, running, folders, current } = unit();
  writeFileSync(current, settings('A'));
  save(settings('A'));
  for (const _ of [1, 2]) {
    await takeUp(folders);
    assert.match(rollBack(folders, 'No password is set.'), /No password is set[\s\S]*THE STATION IS NOT RUNNING/);
    assert.is(running(), settings('A'));
  }
  save(settings('B'));
  await takeUp(folders);
  assert.match(rollBack(folders, 'Still none.'), 'THE STATION IS NOT RUNNING');
});

const configOf = (more) => parseConfig(settings('A', more), 'tocsin.toml');

test('config.txt gets a safe level for every channel and header relay, and the overlay', () => {
  const config = configOf(`[hardware]
audio = "hifiberry-dacplus-adc-pro"
relays = "waveshare-3"
rewired = { ch2 = 13, ch3 = 16 }
[[relay]]
role = "on_air"
channel = 1
[[relay]]
role = "fault"
line = 22
[[relay]]
role = "pending"
chip = "ftdi-cbus"
line = 1`);
  assert.equal(withBlock('[pi4]', config).split('\n').slice(2, -2), [
    ...['[all]', 'dtparam=watchdog=on', 'gpio=26=op,dh', 'gpio=13=op,dh', 'gpio=16=op,dh', 'gpio=22=op,dl'],
    'dtoverlay=hifiberry-dacplusadcpro',
  ]);
});

test("a board on the header's serial port gets it, with no login there, unless a relay has one of its pins", () => {
  const card = { 'config.txt': '', 'cmdline.txt': 'console=serial0,115200 console=tty1 root=/dev/mmcblk0p2\n' };
  const filesFor = (port, more = '') =>
    bootFiles((name) => card[name], configOf(`[[monitor]]\nname = "a"\nserial = "${port}"\nprotocol = "raw"\n${more}`));
  const [configTxt, cmdline] = filesFor('/dev/serial0');
  assert.match(configTxt.text, 'enable_uart=1\n[pi5]\ndtparam=uart0=on\ndtparam=uart0_console=on\n[all]\n# END');
  assert.is(cmdline.text, 'console=tty1 root=/dev/mmcblk0p2\n');
  assert.match(filesFor('/dev/ttyAMA0')[0].text, 'dtoverlay=disable-bt');
  assert.equal(
    filesFor('/dev/ttyUSB0'),
    bootFiles((name) => card[name]),
  );
  assert.not.match(filesFor('/dev/serial0', '[[relay]]\nrole = "fault"\nline = 14')[0].text, 'uart');
});

test('ModemManager is kept off each serial port and off a whole modem, and a name cannot add to a rule', () => {
  const rules = portRules(
    configOf(`[[relay]]
role = "on_air"
serial = "/dev/ttyACM0"
[[relay]]
role = "fault"
serial = '/dev/a", RUN+="true'
[[wea.modem]]
serial = "/dev/serial/by-id/usb-Quectel_EG25-G-if02-port0"`),
  );
  for (const match of [
    'KERNEL=="ttyACM0"',
    'SYMLINK=="serial/by-id/usb-Quectel_EG25-G-if02-port0"',
    'ENV{ID_SERIAL}=="Quectel_EG25-G"',
  ])
    assert.match(rules, `${match}, ENV{ID_MM_DEVICE_IGNORE}="1"`);
  assert.not.match(rules, 'RUN');
  assert.is(portRules(configOf('')), '');
});

test("config.txt keeps its owner's lines, and settles at once, so the unit cannot restart forever", () => {
  const [plain, wired] = [configOf(''), configOf('[hardware]\nrelays = "waveshare-3"')];
  const marks = withBlock('', plain).split('\n');
  const line = fc.oneof(fc.string(), fc.constantFrom(marks[1], '$&', 'gpio=4=ip', 'a\rb'));
  const property = fc.property(fc.array(line), fc.constantFrom('\n', '\r\n'), (lines, newline) => {
    const text = lines.join(newline);
    const once = `${withBlock(text, wired)}arm_freq=900`;
    assert.is(withBlock(once, wired), once);
    assert.ok(once.startsWith(text));
    assert.is(withBlock(once, plain), `${withBlock(text, plain)}arm_freq=900`);
  });
  fc.assert(property, { seed: 1 });
});

test.run();
