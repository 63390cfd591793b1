// A monitor as the program: a dongle's broadcast on the output, and through Debian's Icecast.

import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseConfig } from '../../dist/config/load.js';
import { chooseChannel } from '../../dist/station/air/monitor-tap.js';
import { ffmpeg } from '../support/audio-files.js';
import { tocsin } from '../support/cli.js';
import { stopAfterEach, until } from '../support/events.js';
import { icecast, listenTo, PASSWORD } from '../support/icecast.js';
import { AUDIO_HZ, digitize, transmit } from '../support/iq.js';
import { startStation } from '../support/live-station.js';
import { needs } from '../support/needs.js';
import { Random } from '../support/random.js';
import {
  AIR_HZ,
  configOf,
  header,
  multimon,
  readAir,
  Scene,
  START,
  secondsOf,
  stage,
  wavOf,
} from '../support/station.js';

const keep = stopAfterEach(test);
const CARRIED = '[programme]\nmonitor = "radio"\n';

needs(test, 'multimon-ng')("of a radio's seven channels the output carries the live one, alert and all", () => {
  const audio = new Scene(AUDIO_HZ).note(500, 3).alert(header('TOR'), { toneSeconds: 0, seconds: 1 }).render();
  const iq = transmit({ rateHz: 200_000, stations: [{ offsetHz: 62_500, audio }], cnrDb: 25 }, new Random(1));
  const more = `[[monitor]]\nname = "radio"\nfile = "band_162487500Hz.cu8"\nrate_hz = 200000\n${CARRIED}`;
  const config = stage({ more, rules: '', files: { 'band_162487500Hz.cu8': digitize(iq, 'u8') } });
  const { status, stderr } = tocsin(['run', '-c', config, '--replay', START]);
  assert.is(status, 0, stderr);
  const air = readAir(join(dirname(config), 'air.wav'));
  assert.equal(multimon(air), [header('TOR'), 'NNNN']);
  assert.ok(secondsOf(air, 500) > 2.5, `${secondsOf(air, 500)}`);
});

test('the channel changes only for one that is clearly stronger, and not during an alert', () => {
  const choose = (otherDb, receiving) =>
    chooseChannel(
      [
        { name: 'a', radio: { cnrDb: 10 }, receiving },
        { name: 'b', radio: { cnrDb: otherDb } },
      ],
      'a',
    );
  assert.equal([choose(14, false), choose(20, false), choose(20, true)], ['a', 'b', 'a']);
});

needs(
  test,
  'icecast2',
  'ffmpeg',
)('an Icecast listener hears the monitor', async () => {
  const server = keep(await icecast());
  const output = `[output.icecast]\nurl = "${server.url}/live"\npassword = "${PASSWORD}"\n`;
  const toml = configOf({ output, rules: '', more: `[[monitor]]\nname = "radio"\nfile = "radio.wav"\n${CARRIED}` });
  const files = { 'radio.wav': wavOf(new Scene().note(500, 120)) };
  keep(startStation(stage({ toml: toml.replace('file = "air.wav"', ''), files })));
  await server.source();
  const listener = keep(await listenTo(`${server.url}/live`));
  await until(() => listener.heard().audio.length > 32_000);
  const bytes = new Uint8Array(ffmpeg(`-i - -ar ${AIR_HZ} -ac 1 -f s16le -`, listener.heard().audio));
  assert.ok(secondsOf(new Int16Array(bytes.buffer), 500) > 1);
});

test('the monitor must be there, and have audio', () => {
  const parse = (more) => () => parseConfig(configOf({ more }), 'tocsin.toml');
  const monitors = '[[monitor]]\nname = "lp1"\nfile = "a.wav"\n[[monitor]]\nname = "radio"\nserial = "/dev/a"\n';
  assert.throws(parse(monitors + CARRIED), /programme.monitor names "radio", which is no monitor with audio. Use lp1/);
  assert.throws(parse(`${monitors}[program]\nmonitor = "lp1"\nchannel = 1`), /channel cannot stand beside monitor/);
});

test.run();
