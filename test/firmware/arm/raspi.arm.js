// From the image command to a relay: the image is booted three times on an emulated Pi 3 with no network, and guest.sh
// reports from inside. Between the boots the card is edited as its owner would.

import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { scratch, tocsin } from '../../support/cli.js';
import { bootPartition, DISK_ID, firmwareCommand, makeImage, run } from '../images.js';
import { packageFor } from './packages.js';
import { bootPi } from './raspi.js';
import { CACHE, debianPackages, debianRoot } from './roots.js';

const [LEAD_MS, TAIL_MS, RATE_HZ] = [700, 400, 48_000];
/** The pin may close early and open late by this much, but it may never clip the lead or the tail. */
const SLACK_MS = 300;
/** The pause after the last EOM burst is part of the message (47 CFR 11.31(c)), and the tail follows it. */
const EOM_PAUSE_MS = 1000;
/** The virtual cable moves in ticks of the kernel's clock. */
const CABLE_MS = 10;

const settings = (id) => `\
[station]
id = "${id}"  # Cañon City
locations = ["039173"]

[hardware]
audio = "usb"
card = "Air"
relays = "waveshare-3"

[[monitor]]
name = "lp1"
device = "plughw:CARD=Rx,DEV=1"

[output]
device = "board"
tone = "none"
lead_ms = ${LEAD_MS}
tail_ms = ${TAIL_MS}

[[rule]]
events = ["*"]
action = "relay"

[[relay]]
role = "on_air"
channel = 1
`;

const GUEST_UNIT = `\
[Unit]
After=tocsin.service tocsin-install.service
[Service]
ExecStart=/bin/bash /opt/guest.sh
StandardOutput=tty
TTYPath=/dev/console
`;

const EVENTS = {
  'N-whole': 'TOR',
  'N-killed': 'SVR',
  'Y-whole': 'FFW',
  'Y-killed': 'FLW',
  'Y-all-killed': 'HWW',
  'Y-hung': 'BZW',
};
const now = new Date();
const day = Math.floor((now - Date.UTC(now.getUTCFullYear(), 0, 0)) / 86_400_000);
const issued = `${day}`.padStart(3, '0') + now.toISOString().slice(11, 16).replace(':', '');
const header = (alert, sender) => `ZCZC-WXR-${EVENTS[alert]}-039173+0600-${issued}-${sender}-`;

const folder = scratch();
const image = join(folder, 'unit.img');
const card = bootPartition(image);

async function makeBase(base) {
  const root = join(folder, 'root');
  run('cp', ['-a', await debianRoot('trixie', 'arm64'), root]);
  // The emulated card is slow.
  run('rm', ['-r', join(root, 'var/log/journal')]);
  for (const path of ['boot/firmware', 'opt/alerts']) mkdirSync(join(root, path), { recursive: true });
  writeFileSync(join(root, 'etc/fstab'), `PARTUUID=${DISK_ID}-01 /boot/firmware vfat defaults 0 0\n`);
  for (const name of ['guest.sh', 'set-up.mjs']) cpSync(new URL(name, import.meta.url), join(root, 'opt', name));
  const units = join(root, 'etc/systemd/system');
  writeFileSync(join(units, 'guest.service'), GUEST_UNIT);
  symlinkSync('../guest.service', join(units, 'multi-user.target.wants/guest.service'));
  for (const unit of ['serial-getty@ttyS1', 'systemd-firstboot'])
    symlinkSync('/dev/null', join(units, `${unit}.service`));
  for (const alert of Object.keys(EVENTS)) {
    const file = join(root, `opt/alerts/${alert}.wav`);
    const { status, stderr } = tocsin(['encode', header(alert, 'KCLE/NWS'), '--tone=none', '--rate=48000', '-o', file]);
    assert.is(status, 0, stderr);
  }
  // qemu takes only a power of two for a card's size.
  makeImage(base, root, 1024);
}

async function boot(persist) {
  const log = join(CACHE, `console-${persist}.log`);
  const text = await bootPi(image, `pinctrl_bcm2835.persist_gpio_outputs=${persist}`, log);
  const facts = Object.fromEntries(
    Array.from(text.matchAll(/FACT (\S+) (.*)/g), ([, key, value]) => [key, value.trim()]),
  );
  assert.is(facts.finished, 'yes', `see ${log}`);
  assert.is(facts.persist, persist);
  const lines = card.read('trace.txt').matchAll(/ (\d+\.\d+): (?:gpio_value: \d+ set (\d)|tracing_mark_write: (\S+))/g);
  return { facts, text, trace: Array.from(lines, ([, seconds, level, mark]) => ({ ms: seconds * 1000, level, mark })) };
}

function checkRelayed({ facts, trace }, alert) {
  const air = card.read('air.raw', 'buffer');
  const raw = ['-t', 'raw', '-e', 'signed', '-b', '16', '-c', '1'];
  const input = run('sox', [...raw, '-r', `${RATE_HZ}`, '-', ...raw, '-r', '22050', '-'], {
    input: air,
    encoding: 'buffer',
  });
  const heard = run('multimon-ng', ['-q', '-a', 'EAS', '-t', 'raw', '-'], { input });
  assert.equal([...new Set(heard.match(/(?<=EAS: ).*/g))], [header(alert, 'EDITED  '), 'NNNN']);

  const samples = Int16Array.from({ length: air.length >> 1 }, (_, index) => air.readInt16LE(index * 2));
  const [, startSeconds] = /trigger_time: (\S+)/.exec(facts.recording);
  const msOf = (frame) => (Number(startSeconds) + frame / RATE_HZ) * 1000;
  const isLoud = (sample) => Math.abs(sample) > 300;
  const closed = trace.findIndex(({ level }) => level === '0');
  const opened = trace.find(({ level }, index) => index > closed && level === '1');
  const leadMs = msOf(samples.findIndex(isLoud)) - trace[closed].ms;
  const tailMs = opened.ms - msOf(samples.findLastIndex(isLoud)) - EOM_PAUSE_MS;
  console.log(`Lead ${Math.round(leadMs)} ms for ${LEAD_MS}, tail ${Math.round(tailMs)} ms for ${TAIL_MS}`);
  assert.ok(leadMs > LEAD_MS - CABLE_MS && leadMs < LEAD_MS + SLACK_MS, `lead ${leadMs} ms`);
  assert.ok(tailMs > TAIL_MS - CABLE_MS && tailMs < TAIL_MS + SLACK_MS, `tail ${tailMs} ms`);
  assert.is(facts.idle, 'gpio_out in hi');
  assert.is(facts.restarts, '0');
}

function checkSafeAfter({ facts, trace }, how, withinMs) {
  assert.is(facts[`${how}.before`], 'gpio_out in lo');
  assert.match(facts[`${how}.after`], /in hi$/);
  const at = trace.findIndex(({ mark }) => mark === how);
  const tookMs = trace.slice(at).find(({ level }) => level === '1').ms - trace[at].ms;
  console.log(`Safe ${Math.round(tookMs)} ms after being ${how}`);
  assert.ok(tookMs < withinMs, `${tookMs} ms`);
}

let first;
let second;

test('first boot installs with no network, and says what is missing', async () => {
  const [base, config] = [join(folder, 'base.img'), join(folder, 'tocsin.toml')];
  await makeBase(base);
  writeFileSync(config, settings('ORIGINAL'));
  const gpiod = await debianPackages('trixie', 'arm64', ['gpiod', 'libgpiod3']);
  const debs = [packageFor('arm64'), ...readdirSync(gpiod).map((name) => join(gpiod, name))];
  const { status, stderr } = firmwareCommand('image', [base, '-c', config, '-o', image, '--deb', ...debs]);
  assert.is(status, 0, stderr);
  card.write('tocsin.toml', Buffer.from(`\ufeff${settings('EDITED').replaceAll('\n', '\r\n')}`, 'utf16le'));

  first = await boot('N');
  assert.ok(card.list().includes('tocsin-packages/installed/tocsin.deb'));
  assert.equal(card.read('tocsin-missing.txt').match(/^[\w-]+(?=: without)/gm), ['espeak-ng', 'flite', 'rtl-sdr']);
});

test('settings saved by Notepad as UTF-16 are taken up', () => {
  assert.match(first.facts.card, /OK: the station is using tocsin.toml.$/);
});

test("the station has no privileges, and systemd feeds the machine's watchdog", () => {
  assert.is(first.facts.user, 'tocsin');
  assert.is(first.facts.privileges, 'CapEff:0000000000000000 NoNewPrivs:1 Seccomp:2');
  assert.is(first.facts.watchdog, 'active 14');
});

test('an alert is relayed, with the pin closed for its lead and tail', () => checkRelayed(first, 'N-whole'));

test('the pin is safe after SIGKILL', () => {
  assert.match(first.facts.released, /^gpio_in/);
  checkSafeAfter(first, 'killed', 3000);
});

test('the doctor, beside the running station, finds nothing broken and the files as they were signed', () => {
  const findings = card.read('doctor.txt').trim().split('\n').map(JSON.parse);
  // Nothing is playing into the virtual receiver.
  const failed = findings.filter(({ status, reason }) => status === 'failed' && !/silent/.test(reason));
  assert.equal(failed, []);
  for (const check of ['config', 'gpio', 'core', 'files'])
    assert.is(findings.find((finding) => finding.check === check).status, 'ok', check);
});

test('the watchdog restarts a station whose audio has stopped, and only once', () => {
  assert.is(first.text.match(/Watchdog timeout/g).length, 1);
  assert.is(first.facts.deaf, 'active Alarms: monitor:lp1');
});

test('the card says why, and what is still wrong', () => {
  assert.match(first.facts['deaf-card'], /PROBLEM with monitor:lp1: Cannot record.*Permission denied.*It hung/);
});

test('a sound card that is plugged in again gets its mixer back', () => {
  assert.is(first.facts.mixer, '--quiet --device=hw:CARD=Air -- sset Line 6dB');
});

test('a new relay gets its boot level and a sign its serial port, and the unit restarts for them', async () => {
  assert.ok(first, 'the first boot failed');
  assert.not.match(card.read('config.txt'), 'gpio=22');
  const sign = '[[serial_output]]\nserial = "/dev/serial0"\nprotocol = "cgen"\n';
  card.write('tocsin.toml', `${settings('EDITED')}\n[[relay]]\nrole = "attention"\nline = 22\n${sign}`);
  const text = await bootPi(image, '', join(CACHE, 'console-rewired.log'));
  assert.match(text, 'reboot: Restarting system');
  assert.not.match(text, 'FACT card');
  assert.match(card.read('config.txt'), 'gpio=22=op,dl\nenable_uart=1\n');
  assert.not.match(card.read('cmdline.txt'), 'console=');
});

test('bad settings leave the last good ones running, and an explanation', async () => {
  assert.ok(first, 'the first boot failed');
  card.write('tocsin.toml', settings('BAD').replace('"039173"', '“039173”'));
  second = await boot('Y');
  assert.match(second.facts.card, /NOT IN USE.*line 3.*straight quotes.*last good settings/);
  checkRelayed(second, 'Y-whole');
});

test('with persist_gpio_outputs, the pin is safe after SIGKILL', () => {
  assert.is(second.facts.released, 'gpio_out in hi');
  checkSafeAfter(second, 'killed', 3000);
});

test('ExecStopPost makes it safe when the guardians die too', () => checkSafeAfter(second, 'all-killed', 3000));

test('the watchdog ends a hung station', () => {
  checkSafeAfter(second, 'hung', 33_000);
  assert.match(second.text, 'Watchdog timeout');
});

test('settings with which the station cannot start are rolled back, and the journal lasts', () => {
  assert.match(second.facts['rolled-back'], /NOT IN USE: the station could not start.*No luck.*last good/);
  assert.is(second.facts['rolled-back'].match(/No luck/g).length, 1);
  for (const alert of ['N-whole', 'Y-whole']) assert.match(card.read('sent.txt'), header(alert, 'EDITED  '));
});

test('udev accepts the rules', () => assert.match(second.facts.rules, /Success: 2 Fail: 0$/));

test('with no settings the station waits, until the page has been given the code on the card', () => {
  assert.is(second.facts.unset, 'inactive gpio_out in hi');
  assert.is(second.facts['set-up'], '401 200 204');
  assert.match(second.facts['set-up.after'], /^active inactive (?!.*setup-code)/);
});

test.run();
