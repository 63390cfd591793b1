import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { startModem } from '../../dist/devices/modem/modem.js';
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
    'AT+CPIN=1234': 'ERROR',
  };
  const { modem, reach, pdus, notices } = await connect((command) => answers[command], {
    commands: ['AT+CGSN', 'AT+CPIN=1234'],
  });
  await reach('up');
  assert.equal(modem.state, {
    quiet: true,
    '+CMGF': '0',
    '+CNMI': '2,0,2,0,0',
    '+CSCB': '0,"4370-4400",""',
    '+XCMAS': '1',
  });
  assert.equal([pdus, notices], [[hex(PDU)], [`${modem.path} refused AT+CPIN (ERROR).`]]);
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

test.run();
