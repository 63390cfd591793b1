import { execFile, execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkBoards } from '../../dist/cli/doctor/boards.js';
import { checkClock } from '../../dist/cli/doctor/clock.js';
import { judgeSpeed } from '../../dist/cli/doctor/core.js';
import { judgeSpace } from '../../dist/cli/doctor/disk.js';
import { holderOf } from '../../dist/cli/doctor/gpio.js';
import { checkLevels } from '../../dist/cli/doctor/levels.js';
import { checkSerialPort } from '../../dist/cli/doctor/ports.js';
import { findStation } from '../../dist/cli/doctor/station.js';
import { suspectDriver } from '../../dist/cli/doctor/tuner.js';
import { loadConfig } from '../../dist/config/load.js';
import { lockState } from '../../dist/store/lock.js';
import { MAIN, scratch } from '../support/cli.js';
import { until } from '../support/events.js';
import { mockGpio } from '../support/gpio.js';
import { startStation } from '../support/live-station.js';
import { needs } from '../support/needs.js';
import { startPulse } from '../support/pulse.js';
import { startRtlTcp } from '../support/rtl-tcp.js';

const STATION = '[station]\nid = "WXYZ/FM"\nlocations = ["039173"]\n';
const RELAY = '[hardware]\nrelays = "waveshare-3"\n[[relay]]\nrole = "on_air"\nchannel = 1\n';
const STOPPED = { is: 'stopped' };
const monitor = (name, input = `file = "${name}.raw"`) => `[[monitor]]\nname = "${name}"\n${input}\n`;

/** On the first channel alone. */
function sine(peakDbfs, { seconds = 1, rateHz = 22_050, offset = 0, channels = 1 } = {}) {
  const second = new Int16Array(rateHz * channels);
  for (let frame = 0; frame < rateHz; frame++) {
    const sample = offset + 32_768 * 10 ** (peakDbfs / 20) * Math.sin((2 * Math.PI * 300 * frame) / rateHz);
    second[frame * channels] = Math.max(-32_768, Math.min(32_767, sample));
  }
  return Buffer.alloc(second.byteLength * seconds, Buffer.from(second.buffer));
}

function stage(toml, files = {}, folder = scratch()) {
  mkdirSync(folder, { recursive: true });
  for (const [name, bytes] of Object.entries({ 't.toml': STATION + toml, ...files }))
    writeFileSync(join(folder, name), bytes);
  return join(folder, 't.toml');
}

/** `says(check, subject)` is a finding as one line. */
async function doctor(configFile, { env, args = [] } = {}) {
  const words = [MAIN, 'doctor', '--config', configFile, '--json', '--seconds', '0.5', ...args];
  const [error, stdout] = await new Promise((resolve) =>
    execFile(process.execPath, words, { env }, (...all) => resolve(all)),
  );
  const findings = stdout.trim().split('\n').map(JSON.parse);
  for (const { status, remedy } of findings) assert.is(Boolean(remedy), ['warning', 'failed'].includes(status));
  assert.is(error?.code ?? 0, Number(findings.some(({ status }) => status === 'failed')));
  return (check, subject) =>
    findings
      .filter((finding) => finding.check === check && (!subject || finding.subject === subject))
      .map(({ status, reason, remedy }) => `${status}: ${reason} | ${remedy}`)
      .join('\n');
}

test('each fault is found with its remedy, and nothing is written or keyed', async () => {
  const server = createServer().listen(0, '127.0.0.1').unref();
  await once(server, 'listening');
  const gpio = mockGpio(2);
  const files = {
    'good.raw': sine(-12),
    'hot.raw': sine(6),
    'weak.raw': sine(-45),
    'dead.raw': sine(-80, { offset: 3000 }),
  };
  const configFile = stage(
    ['good', 'hot', 'weak', 'dead', 'lost', 'pipe'].map((name) => monitor(name)).join('') +
      `${RELAY}[[switch]]\nrole = "test"\nline = 99\n[output]\nfile = "no/air.wav"\n` +
      `[console]\nlisten = "127.0.0.1:${server.address().port}"\n` +
      '[[feed]]\nname = "f"\nkind = "folder"\npath = "."\n[speech]\ncommand = ["no-such-voice"]',
    files,
  );
  execFileSync('mkfifo', [join(dirname(configFile), 'pipe.raw')]);
  const before = readdirSync(dirname(configFile));
  const says = await doctor(configFile, gpio);
  assert.match(says('audio', 'good'), /^ok: -15 dBFS, with peaks of -12/);
  assert.match(says('audio', 'hot'), /^warning: it is clipping.*down/);
  assert.match(says('audio', 'weak'), /^warning: it is weak.*up/);
  assert.match(says('audio', 'dead'), /it is silent/);
  assert.match(says('audio', 'lost'), /^failed: .*no such file/);
  assert.match(says('audio', 'pipe'), /^skipped/);
  assert.match(says('disk'), /failed: its folder is missing/);
  assert.match(says('speech'), /^warning: .*not installed/);
  assert.match(says('gpio', 'on_air@26'), /^ok: line 26 of gpiochip4/);
  assert.match(says('gpio', 'test@99'), /^failed: .*no line 99/);
  assert.match(says('ports'), /^failed: another program has the port/);
  assert.match(says('core'), /times real time/);
  assert.equal([gpio.levels(26), gpio.holderPid(26), readdirSync(dirname(configFile))], ['', 0, before]);
});

test('a bad config gives each mistake, and the checks that need none still run', async () => {
  const says = await doctor(stage('[hardware]\naudio = "wm8960"\nrelays = "waveshare-3"'));
  assert.match(says('config'), /^failed: .*clash.*rewired = \{ ch2 = 13, ch3 = 16 \}/);
  assert.match(says('audio'), /^skipped/);
  assert.match(says('core'), /times real time/);
});

test('when asked, it pulses a relay and sets the mixer', async () => {
  const gpio = mockGpio(1);
  const tools = scratch();
  writeFileSync(join(tools, 'amixer'), '#!/bin/sh\nprintf "%s|" "$@" >>"$0.log"; [ "$5" != Speaker ]\n', {
    mode: 0o755,
  });
  const env = { ...gpio.env, PATH: `${tools}:${gpio.env.PATH}` };
  const configFile = stage(RELAY.replace('\n', '\naudio = "usb"\nmixer = [["PCM", "-6dB"]]\n'));
  const says = await doctor(configFile, { env, args: ['--relay', 'on_air', '--set-mixer'] });
  assert.match(says('relay'), /^ok/);
  assert.equal([gpio.levels(26), gpio.isHeld(26)], ['101', false]);
  assert.match(says('mixer'), /^warning: it refused Speaker/);
  assert.match(readFileSync(join(tools, 'amixer.log'), 'utf8'), /hw:CARD=Device\|--\|sset\|PCM\|-6dB\|$/);
});

test("beside a running station it reads that station's meters and alarms, and touches nothing", async () => {
  const gpio = mockGpio(2);
  const toml = `${monitor('lp1')}${monitor('gone')}${RELAY}[[switch]]\nrole = "test"\nline = 99\n`;
  // Deeper than a socket's path may be.
  const configFile = stage(toml, { 'lp1.raw': sine(-12, { seconds: 90 }) }, join(scratch(), 'deep'.repeat(30)));
  const station = startStation(configFile, gpio);
  try {
    await station.reach('alarm', { source: 'switch:test@99' });
    await until(() => gpio.isHeld(26) && existsSync(join(dirname(configFile), 'state/station.sock')));
    const holder = gpio.holderPid(26);
    const says = await doctor(configFile, { env: gpio.env, args: ['--relay', 'on_air'] });
    assert.match(says('audio', 'lp1'), /^ok: -15 dBFS, with peaks of -12/);
    assert.match(says('audio', 'gone'), /^failed: .*no such file/);
    assert.match(says('station', 'switch:test@99'), /^failed/);
    assert.match(says('relay'), /^failed: not while a station/);
    assert.equal([gpio.levels(26), gpio.holderPid(26)], ['1', holder]);
  } finally {
    await station.stop();
  }
  assert.equal(await findStation(join(dirname(configFile), 'state')), STOPPED);
});

test('a station that holds the lock and does not answer is still left alone', async () => {
  const folder = scratch();
  const release = lockState(folder);
  assert.is((await findStation(folder)).is, 'unknown');
  release();
  assert.equal(await findStation(folder), STOPPED);
});

needs(
  test,
  'pulseaudio',
  'arecord',
  'aplay',
)('a sound card: its channels apart, silence unless asked, and then a note', async () => {
  const pulse = await startPulse(['radios', 'air']);
  try {
    const format = ['-t', 'raw', '-f', 'S16_LE', '-r', '48000', '-c', '2'];
    const radios = spawn('aplay', ['-D', 'radios_out', ...format], {
      env: pulse.env,
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    radios.stdin.on('error', () => {}).end(sine(-12, { seconds: 60, rateHz: 48_000, channels: 2 }));
    const air = await pulse.record('air');
    const peak = () => air.samples().reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
    const inputs = [1, 2]
      .map((channel) => monitor(`in${channel}`, `device = "radios_in"\nchannel = ${channel}`))
      .join('');
    const configFile = stage(
      `${inputs}${monitor('none', 'device = "absent"')}[output]\ndevice = "air_out"\nlevel_dbfs = -20`,
    );
    const says = await doctor(configFile, pulse);
    assert.match(says('audio', 'in1'), /^ok: .*peaks of -12/);
    assert.match(says('audio', 'in2'), /^failed: it is silent/);
    assert.match(says('audio', 'none'), /^failed: Cannot record.* \| Check its cable/);
    assert.match(says('audio', 'output'), /^ok/);
    assert.is(peak(), 0);
    assert.match((await doctor(configFile, { env: pulse.env, args: ['--play'] }))('play'), /^ok/);
    assert.ok(Math.abs(peak() - 3277) < 100, `a peak of ${peak()}`);
    await air.stop();
  } finally {
    await pulse.stop();
  }
});

test('config.txt: the overlay, and the level that each relay line boots with', async () => {
  const config = await loadConfig(new URL('../../hw/reference/tocsin.toml', import.meta.url).pathname);
  const cards = scratch();
  const remedies = (text) => {
    writeFileSync(join(cards, 'config.txt'), text);
    return checkBoards(config, { configTxt: join(cards, 'config.txt'), cards }).map(({ remedy }) => remedy);
  };
  const [card, levels] = remedies(
    'dtoverlay=hifiberry-dacplusadc\r\ngpio=12-16,26=op,dh\r\ngpio=16=dl\r\n#gpio=16=dh\r\n',
  );
  assert.match(card, 'Add dtoverlay=hifiberry-dacplusadcpro');
  assert.match(levels, /: gpio=16=op,dh$/);
  assert.match(remedies('dtoverlay=hifiberry-dacplusadcpro\n')[0], 'seated');
  mkdirSync(join(cards, 'sndrpihifiberry'));
  assert.equal(remedies('gpio=13,16,26=op,dh'), [null, null]);
});

test("the header's serial port must be on, with no login and no relay on it", async () => {
  const board = monitor('board', 'serial = "/dev/serial0"\nprotocol = "raw"');
  const check = async (toml, configTxt, cmdline) => {
    const file = stage(toml, { 'config.txt': configTxt, 'cmdline.txt': cmdline });
    const [{ status, reason, remedy }] = checkBoards(await loadConfig(file), {
      configTxt: join(file, '../config.txt'),
    });
    return `${status}: ${reason} | ${remedy}`;
  };
  assert.match(await check(board, '#enable_uart=1', ''), /^failed: .* is off.*: enable_uart=1/);
  assert.match(await check(board, 'enable_uart=1', 'console=serial0,115200 console=tty1'), /^failed: a login/);
  assert.match(await check(board, 'enable_uart=1', 'console=tty1'), /^ok/);
  assert.match(await check(`${board}[[relay]]\nrole = "fault"\nline = 14`, '', ''), /^failed: a relay is on GPIO 14/);
});

test('a driver that is too old for its tuner is named', async () => {
  const folder = scratch();
  const { PATH } = process.env;
  const findings = async (keys) => {
    const config = await loadConfig(stage(monitor('radio', `${keys}\nfrequency_mhz = 162.55`)));
    return (await checkLevels(config, STOPPED, 0.05))
      .map(({ status, reason, remedy }) => `${status}: ${reason} | ${remedy}`)
      .join('\n');
  };
  const dongle = (product, words) => {
    const said = `  0:  RTLSDRBlog, ${product}, SN: 00000001\nUsing device 0: Generic RTL2832U OEM\n${words}`;
    writeFileSync(join(folder, 'rtl_sdr'), `#!/bin/sh\necho '${said}' >&2\n[ "$2" = 0 ] && exec cat /dev/urandom`, {
      mode: 0o755,
    });
    return findings('rtl_sdr = 0');
  };
  const server = await startRtlTcp((socket) => socket.write(randomBytes(1 << 20)), 'RTL0\0\0\0\x06\0\0\0\x1d');
  process.env.PATH = `${folder}:${PATH}`;
  try {
    const R828D = 'Found Rafael Micro R828D tuner';
    assert.match(await dongle('Blog V4', R828D), /^failed: its driver is too old.*R828D.*rtl-sdr 2\.0/m);
    assert.match((await suspectDriver('00000001')).reason, 'may be too old');
    assert.not.match(await dongle('Blog V4', `${R828D}\nRTL-SDR Blog V4 Detected`), 'driver');
    const R820T = 'Found Rafael Micro R820T tuner';
    assert.match(await dongle('Blog V4L', R820T), /^failed: its driver is too old.*V4 Lite.*rtl-sdr 2\.0\.3/m);
    assert.match((await suspectDriver('0')).remedy, '2.0.3');
    assert.not.match(await dongle('Blog V4L', `${R820T}\nRTL-SDR Blog V4 Lite Detected`), 'driver');
    assert.not.match(await dongle('Blog V3', R820T), 'driver');
    assert.match(await findings(`rtl_tcp = "${server.address}"`), /^warning: its driver may be too old.*R828D/m);
  } finally {
    process.env.PATH = PATH;
    await server.close();
  }
});

test('who holds a line, in both versions of gpioinfo', () => {
  const version1 =
    'gpiochip0 - 54 lines:\n\tline   2:  "SDA1"  unused  input  active-high \n' +
    '\tline  26:  "GPIO26"  "gpioset"  output  active-high [used]\n' +
    'gpiochip1 - 8 lines:\n\tline   2:  unnamed  kernel  output  active-high [used]\n';
  const version2 =
    'gpiochip0 - 54 lines:\n\tline   2:\t"GPIO2"\tinput\n\tline  26:\t"GPIO26"\toutput consumer="gpioset"\n' +
    'gpiochip1 - 8 lines:\n\tline   2:\tunnamed\toutput consumer=kernel\n';
  for (const info of [version1, version2]) {
    assert.equal(
      [holderOf(info, 'gpiochip0', 2), holderOf(info, 'gpiochip0', 26), holderOf(info, 'gpiochip1', 2)],
      [undefined, 'gpioset', 'kernel'],
    );
  }
});

test('the clock, the disk, the speed and serial ports', async () => {
  const facts = { earliestMs: Date.UTC(2026, 0, 1), synchronizedMs: () => 1 };
  assert.match((await checkClock(facts, undefined, STOPPED, 5000)).reason, /1970.*not set/);
  assert.is((await checkClock(facts, undefined, STOPPED, Date.UTC(2027, 0, 1))).status, 'ok');
  const statuses = (...verdicts) => verdicts.map(({ status }) => status).join(' ');
  assert.is(statuses(judgeSpace(10, 0), judgeSpace(400, 500), judgeSpace(400, 100)), 'failed warning ok');
  assert.is(statuses(judgeSpeed(3, 2), judgeSpeed(6, 2), judgeSpeed(50, 2)), 'failed warning ok');
  assert.is(statuses(...['/no/such/tty', MAIN, '/dev/null'].map(checkSerialPort)), 'failed failed ok');
});

test.run();
