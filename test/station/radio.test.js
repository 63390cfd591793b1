// IQ files in a replay and for the doctor, and the settings of radios and ports.

import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseConfig } from '../../dist/config/load.js';
import { weaSettings } from '../../dist/config/wea.js';
import { tocsin } from '../support/cli.js';
import { AUDIO_HZ, digitize, transmit } from '../support/iq.js';
import { needs } from '../support/needs.js';
import { Random } from '../support/random.js';
import { configOf, header, multimon, readAir, relayed, Scene, START, secondsOf, stage } from '../support/station.js';
import { Device } from '../wea/support.js';

const monitor = (keys, name = 'a') => `[[monitor]]\nname = "${name}"\n${keys.replaceAll('; ', '\n')}\n`;

needs(test, 'multimon-ng')('two stations in one IQ file are replayed, and the doctor finds their carriers', () => {
  const station = (event, offsetHz, hz) => ({
    offsetHz,
    audio: new Scene(AUDIO_HZ).alert(header(event), { toneSeconds: 0, seconds: 1, hz }).render(),
  });
  const stations = [station('TOR', -87_500, 400), station('SVR', 62_500, 600)];
  const files = {
    'band_162487500Hz.cu8': digitize(transmit({ rateHz: 200_000, stations, cnrDb: 25 }, new Random(1)), 'u8'),
  };
  const file = 'file = "band_162487500Hz.cu8"';
  const more = monitor(`${file}; rate_hz = 200000`, 'nwr') + monitor(`${file}; frequency_mhz = 162.475`, 'empty');
  const config = stage({ more, files, output: 'tone = "none"' });
  const { status, lines, stderr } = tocsin(['run', '-c', config, '--replay', START, '--json']);
  assert.is(status, 0, stderr);
  assert.not.match(lines.join(), '"alarm"');
  const air = readAir(join(dirname(config), 'air.wav'));
  assert.equal(multimon(air), [relayed(header('TOR')), 'NNNN', relayed(header('SVR')), 'NNNN']);
  for (const hz of [400, 600]) assert.ok(secondsOf(air, hz) > 0.8);

  const findings = tocsin(['doctor', '-c', config, '--json']).lines.map((line) => JSON.parse(line));
  const [nwr, empty] = findings.filter(({ check }) => check === 'audio');
  assert.match(nwr.reason, /^162.400 MHz has a CNR of 2\d dB, 162.550 MHz has a CNR of 2\d dB$/);
  assert.equal([nwr.status, empty.status, empty.reason], ['ok', 'failed', 'there is no carrier']);
});

needs(test, 'espeak-ng')('an alert on a carrier too weak for speech is spoken, and a clear one is not', () => {
  for (const [cnrDb, isSpoken] of [
    [-4, true],
    [20, false],
  ]) {
    const audio = new Scene(AUDIO_HZ).alert(header('TOR'), { toneSeconds: 0, seconds: 1, hz: 400 }).render();
    const iq = transmit({ rateHz: 200_000, stations: [{ offsetHz: 62_500, audio }], cnrDb }, new Random(2));
    const files = { 'band_162487500Hz.cu8': digitize(iq, 'u8') };
    const more = monitor('file = "band_162487500Hz.cu8"; rate_hz = 200000; frequency_mhz = 162.55');
    const config = stage({ more, files, output: 'tone = "none"' });
    const { status, lines, stderr } = tocsin(['run', '-c', config, '--replay', START, '--json']);
    assert.is(status, 0, stderr);
    assert.match(lines.join(), '"sent"');
    assert.is(lines.join().includes('spoken from its text'), isSpoken, lines.join('\n'));
  }
});

test('each mistake about a radio or a port names its line, its key and the remedy', () => {
  const board = monitor('serial = "/dev/a"');
  const cases = [
    [monitor('udp = "a:b"'), /line 3: monitor.udp cannot be "a:b": it must be a port or "HOST:PORT"/],
    [monitor('udp = 7355; rtl_tcp = "pi"'), /line 4: monitor.rtl_tcp cannot stand beside udp/],
    [monitor('udp = 7355; frequency_mhz = 162.55'), /line 4: monitor.frequency_mhz has no effect on UDP audio/],
    [monitor('udp = 7355; channel = 3'), /line 4: monitor.channel is too high/],
    [monitor('serial = "/dev/a"; rate_hz = 8000'), /line 4: monitor.rate_hz has no effect .* protocol = "pcm"/],
    [monitor('serial = "/dev/a"; protocol = "pcm"; baud = 115200'), /line 5: monitor.baud .* Set 441000 or more/],
    [monitor('file = "a.wav"; rate_hz = 1024000'), /line 4: monitor.rate_hz is too high for audio/],
    [monitor('file = "a.cu8"'), /line 1: monitor.rate_hz is missing/],
    [monitor('file = "-"; iq = "u8"; rate_hz = 1024000'), /line 1: monitor.center_mhz is missing/],
    [monitor('rtl_tcp = "pi"; frequency_mhz = 162550000'), /line 4: monitor.frequency_mhz .* must be .*in MHz/],
    [monitor('rtl_tcp = "pi"; rate_hz = 500000'), /line 4: monitor.rate_hz .* Use 250000/],
    [
      monitor('rtl_tcp = "pi"') + monitor('rtl_tcp = "pi:1234"; frequency_mhz = 98.1', 'b'),
      /line 7: .*outside the band/,
    ],
    [
      monitor('rtl_tcp = "pi"; ppm = 1') + monitor('rtl_tcp = "pi"; ppm = 2', 'b'),
      /line 8: monitor.ppm differs from that of a/,
    ],
    [board + monitor('serial = "/dev/a"', 'b'), /line 6: monitor.serial is already read by a/],
    [
      `${board}[[serial_output]]\nserial = "/dev/a"\nprotocol = "cgen"`,
      /line 4: serial_output.baud is 9600, but .* 1200/,
    ],
    [`${board}[[wea.modem]]\nserial = "/dev/a"`, /line 5: wea.modem.serial is already used by the monitor a/],
    ['[[relay]]\nrole = "fault"\nserial = "/dev/a"\nactive_low = true', /line 4: relay.active_low .*inverted/],
    ['[[relay]]\nrole = "fault"\nsignal = "dtr"', /line 3: relay.signal .*Add serial/],
    [
      '[[relay]]\nrole = "fault"\nserial = "/dev/a"\n'.repeat(2),
      /line 6: relay.serial is already used by a relay, on RTS/,
    ],
    ['[wea]\nposition = [1, 2]\n[wea.gnss]\ngpsd = "localhost"', /line 2: wea.position cannot stand beside/],
    ['[[wea.modem]]\nserial = "/dev/a"\ncommands = ["CPIN=1234"]', /line 3: wea.modem.commands must be an AT command/],
  ];
  for (const [toml, wanted] of cases)
    assert.throws(() => parseConfig(`${toml}\n${configOf({})}`, '/t.toml'), wanted, toml);
});

test("one modem's serial numbers are kept apart from those given to CAP alerts", () => {
  const device = new Device(weaSettings(parseConfig(configOf({ more: '[[wea.modem]]\nserial = "a"' }), '/t.toml').wea));
  const heard = [device.hear({}, 'cap'), device.hear({ serial: 1 }, 'a'), device.hear({ text: 'Another.' }, 'a')];
  assert.equal(heard, ['presented', 'duplicate', 'presented']);
});

test.run();
