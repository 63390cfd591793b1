import { copyFileSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { startModem } from '../../dist/devices/modem/modem.js';
import { scratch } from '../support/cli.js';
import { statuses, stopAfterEach, until } from '../support/events.js';
import { startMockModem } from '../support/modem.js';
import { needs } from '../support/needs.js';
import { pduOf } from '../wea/support.js';

const keep = stopAfterEach(test);
const wired = needs(test, 'socat');
const hex = (bytes) => Buffer.from(bytes).toString('hex');
const PDU = pduOf({});

async function connect(answer, options) {
  const modem = keep(await startMockModem(answer));
  const seen = { ...statuses(), modem, pdus: [], notices: [] };
  const listeners = { onPdu: (pdu) => seen.pdus.push(hex(pdu)), onNotice: (text) => seen.notices.push(text) };
  keep(startModem({ path: modem.path, onStatus: seen.onStatus, ...listeners, ...options }));
  return seen;
}

wired('it finds a set-up that the modem takes, and hears a page inside an answer', async () => {
  const answers = {
    'AT+CNMI=2,1,2,0,0': '+CMS ERROR: 303',
    'AT+CSCB=0,"4370-4400","0-255"': 'ERROR',
    'AT+CSCB=0': `+CBM: ${PDU.length}\r\n${hex(PDU)}\r\n\r\nOK`,
    'AT+CGSN': '86753090000000000000\r\n\r\nOK',
    'AT+CLCK="SC",0,"1234"': 'ERROR',
  };
  const { modem, reach, pdus, notices } = await connect((command) => answers[command], {
    commands: ['AT+CGSN', 'AT+CLCK="SC",0,"1234"'],
  });
  await reach('up');
  assert.equal(modem.state, {
    quiet: true,
    '+CMGF': '0',
    '+CNMI': '2,0,2,0,0',
    '+CSCB': '0,"4370-4400",""',
    '+XCMAS': '1',
  });
  assert.equal([pdus, notices], [[hex(PDU)], [`${modem.path} refused AT+CLCK (ERROR).`]]);
});

wired('noise, an endless line and a cut page lose no later page', async () => {
  const { modem, reach, pdus, notices } = await connect();
  await reach('up');
  await modem.send(`\xff\0${'A'.repeat(300_000)}\r\n+CSQ: 9,99\r\n+CBM: 88\r\n0011\r\n+CBM: 88\r\n`);
  for (const byte of `\r\n+CBM: ${PDU.length}\r\n+CREG: 1\r\n${hex(PDU)}\r\n`) await modem.send(byte);
  await modem.send(`\r\n+CBM: ${PDU.length},${hex(PDU)}\r\nDEADBEEFDEADBEEF\r\n`);
  await modem.broadcast(PDU);
  await until(() => pdus.length >= 3);
  assert.equal(pdus, Array(3).fill(hex(PDU)));
  assert.match(notices.join(), /cut short/);
});

wired('it is set up again after a restart, announced or not, and after being unplugged', async () => {
  for (const [checkMs, announcement] of [
    [1e6, '\r\nRDY\r\n'],
    [100, ''],
  ]) {
    const { modem, reach, pdus } = await connect(undefined, { checkMs });
    await reach('up');
    modem.restart();
    await modem.send(announcement);
    await until(() => modem.state['+XCMAS']);
    await modem.stop();
    await reach('lost');
    modem.restart();
    await modem.start();
    await reach('up');
    assert.is(modem.state['+CNMI'], '2,1,2,0,0');
    await modem.broadcast(PDU);
    await until(() => pdus.length);
  }
});

wired('a modem that is mute, hangs or has no SIM is lost, with the remedy', async () => {
  let mute = true;
  const { reach } = await connect(() => (mute ? null : undefined), { timeoutMs: 400, checkMs: 100 });
  assert.match((await reach('lost')).reason, /does not answer.*AT port/);
  mute = false;
  await reach('up');
  mute = true;
  await reach('lost');
  const bare = await connect((command) => (command.includes('CMGF') ? '+CME ERROR: SIM not inserted' : undefined));
  assert.match((await bare.reach('lost')).reason, /refused PDU mode \(\+CME ERROR: SIM not inserted\)/);
});

wired('a Quectel modem is told to report here, and its flash is written only for a change', async () => {
  for (const [before, hasAll, writes] of [
    ['uart1', true, ['usbat', 'all']],
    ['usbmodem', false, ['usbat']],
    ['usbat', false, []],
    ['all', true, []],
  ]) {
    const written = [];
    const { modem, reach } = await connect((command) => {
      const [isAbout, port] = /^AT\+QURCCFG="urcport"(?:,"(\w+)")?$/.exec(command) ?? [];
      if (!port) return isAbout && `+QURCCFG: "urcport","${before}"\r\n\r\nOK`;
      return port === 'all' && !hasAll ? 'ERROR' : written.push(port) && 'OK';
    });
    await reach('up');
    assert.equal([written, modem.state['+CMGF']], [writes, '0']);
  }
});

/** A SIM whose PIN is 4711. It is busy for a moment once unlocked, and only some modems tell its `tries`. */
function lockedSim({ tries = 3, tells = true, isMute = false } = {}) {
  const sim = { tries, isMute, isOpen: false, busyFor: 1, sent: [] };
  sim.answer = (command) => {
    const [, pin] = /^AT\+CPIN="(.*)"$/.exec(command) ?? [];
    if (pin) {
      sim.sent.push(pin);
      if (sim.isMute) return null;
      sim.isOpen = pin === '4711';
      sim.tries = sim.isOpen ? 3 : sim.tries - 1;
      return sim.isOpen ? 'OK\r\n\r\n+CPIN: READY' : '+CME ERROR: 16';
    }
    if (command === 'AT+CPIN?') return `+CPIN: ${sim.isOpen ? 'READY' : sim.tries ? 'SIM PIN' : 'SIM PUK'}\r\n\r\nOK`;
    if (command === 'AT+QPINC?' && tells) return `+QPINC: "SC",${sim.tries},10\r\n\r\nOK`;
    if (/CPINR|QPINC|SPIC|CSIM|CCID/.test(command)) return 'ERROR';
    if (command === 'AT+CMGF=0' && !(sim.isOpen && sim.busyFor-- <= 0)) return '+CMS ERROR: 311';
    return undefined;
  };
  return sim;
}

/** Runs a modem until it is up, or has failed and been tried again. Returns what it said. */
async function runWith(sim, options) {
  const modem = await startMockModem(sim.answer);
  const said = [];
  const onStatus = ({ state, reason = state }) => said.push(reason);
  const running = startModem({
    path: modem.path,
    timeoutMs: 1000,
    onStatus,
    onNotice: (text) => said.push(text),
    ...options,
  });
  await until(() => said.includes('up') || modem.commands.filter((command) => command === 'AT+CPIN?').length > 2);
  await running.stop();
  await modem.stop();
  return said.join('\n');
}

wired('the PIN goes before the set-up, once, and only to a SIM that wants it', async () => {
  for (const options of [{ pin: '4711' }, { commands: ['AT+CPIN=4711'] }]) {
    const sim = lockedSim();
    assert.equal([await runWith(sim, options), await runWith(sim, options), sim.sent], ['up', 'up', ['4711']]);
  }
  assert.match(await runWith(lockedSim(), {}), 'Its SIM wants a PIN');
});

wired('a wrong PIN is sent once, however often the station starts, and the last try is never spent', async () => {
  const pinFile = join(scratch(), 'refused-pins.json');
  const sim = lockedSim({ tells: false });
  const said = (await runWith(sim, { pin: '9876', pinFile })) + (await runWith(sim, { pin: '9876', pinFile }));
  assert.match(said, 'it was refused, and is not sent again');
  assert.not.match(said, /\b9876\b/);
  assert.not.match(readFileSync(pinFile, 'utf8'), '"9876"');
  assert.is(statSync(pinFile).mode & 0o777, 0o600);
  assert.match(await runWith(sim, { pin: '5555', pinFile }), 'refused');
  assert.match(await runWith(sim, { pin: '6666', pinFile }), 'one more wrong PIN would lock the SIM');
  assert.equal([sim.sent, sim.tries], [['9876', '5555'], 1]);

  rmSync(pinFile);
  const last = lockedSim({ tries: 1 });
  assert.match(await runWith(last, { pin: '4711', pinFile }), 'would lock');
  writeFileSync(pinFile, '{"version":');
  const unrecorded = lockedSim({ tries: 2 });
  assert.match(await runWith(unrecorded, { pin: '9876', pinFile }), 'is damaged');
  assert.equal([last.sent, unrecorded.sent], [[], []]);
});

wired('a corrected PIN is sent, and one that got no answer only if the SIM shows that it cost nothing', async () => {
  const pinFile = join(scratch(), 'refused-pins.json');
  // In this record, 9876 was refused.
  copyFileSync(new URL('../store/released/wea-1/refused-pins.json', import.meta.url), pinFile);
  const sim = lockedSim({ tries: 2 });
  assert.match(await runWith(sim, { pin: '9876', pinFile }), 'it was refused');
  assert.equal([await runWith(sim, { pin: '4711', pinFile }), sim.sent], ['up', ['4711']]);

  const mute = lockedSim({ tells: false, isMute: true });
  assert.match(await runWith(mute, { pin: '4711', pinFile }), 'it got no answer before');
  assert.equal(mute.sent, ['4711']);
  assert.is(await runWith(lockedSim(), { pin: '4711', pinFile }), 'up');
});

test.run();
