import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { boardsOf } from '../../dist/config/hardware.js';
import { parseConfig } from '../../dist/config/load.js';
import { audioBoard, boardNames, describePin, findClash, relayBoard, signalsOf } from '../../dist/unit/boards.js';
import { scratch } from '../support/cli.js';
import { Random } from '../support/random.js';

const STATION = '[station]\nid = "WXYZ/FM"\nlocations = ["039173"]\n';
const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const parse = (toml) => parseConfig(STATION + toml, 't.toml');
const hardware = (audio, relays, more = '') => `[hardware]\naudio = "${audio}"\nrelays = "${relays}"\n${more}\n`;
const relay = (settings) => `[[relay]]\nrole = "on_air"\n${settings}\n`;

function mistake(toml) {
  try {
    return parse(toml) && 'none';
  } catch (error) {
    assert.is(error.name, 'TocsinError');
    return error.message;
  }
}

test('every relay board clashes with every HAT, and the line in the message cures it', () => {
  const clashing = { 'waveshare-3': 'ch2 ch3', 'waveshare-8': 'ch5 ch6 ch7', 'automation-hat': 'ch2 in2 in3' };
  for (const audio of boardNames('audio')) {
    for (const relays of boardNames('relays')) {
      const message = mistake(hardware(audio, relays));
      assert.is(message === 'none', audio === 'usb', `${audio} ${relays}`);
      if (audio === 'usb') continue;
      const [cure] = /rewired = \{.*\}$/.exec(message);
      assert.is(
        Object.keys(parse(hardware(audio, relays, cure)).hardware.rewired).join(' '),
        clashing[relays] ?? 'in2 in3',
      );
    }
  }
});

test('a cure leaves no pin shared, however the board was rewired before', () => {
  const random = new Random(8);
  const pins = Array.from({ length: 26 }, (_, index) => index + 2);
  const [audios, boards] = [
    boardNames('audio').map((name) => audioBoard(name)),
    boardNames('relays').map((name) => relayBoard(name)),
  ];
  for (let round = 0; round < 500; round++) {
    const [audio, relays] = [random.oneOf(audios), random.oneOf(boards)];
    const moved = signalsOf(relays).filter(() => random.next() < 0.4);
    const rewired = Object.fromEntries(moved.map(({ name }) => [name, random.oneOf([...pins, 'none'])]));
    const cure = findClash(audio, relays, rewired)?.cure ?? rewired;
    const used = [
      ...Object.keys({ ...audio.pins, ...relays.pins }).map(Number),
      ...signalsOf(relays, cure).flatMap(({ line }) => line ?? []),
    ];
    assert.is(new Set(used).size, used.length);
  }
});

test('the reference config gives the pins of the drawing', () => {
  const config = parseConfig(read('hw/reference/tocsin.toml'), 't.toml');
  assert.equal(
    config.relay.map(({ line, active_low }) => [line, active_low]),
    [26, 13, 16].map((line) => [line, true]),
  );
  for (const { device } of [...config.monitor, config.output]) assert.is(device, 'plughw:CARD=sndrpihifiberry,DEV=0');
  for (const { line } of [...config.relay, ...config.switch]) {
    assert.ok(read('hw/reference/wiring.svg').includes(describePin(line).replace('header pin ', '')), `GPIO ${line}`);
  }
});

test('a relay on the board takes its polarity, however it is named', () => {
  const polarity = (relays, settings, more) =>
    parse(hardware('usb', relays, more) + relay(settings)).relay[0].active_low;
  assert.is(polarity('waveshare-3', 'line = 26'), true);
  assert.is(polarity('waveshare-3', 'line = 17'), false);
  assert.is(polarity('waveshare-3', 'line = 26\nchip = "ftdi-cbus"'), false);
  assert.is(polarity('waveshare-8', 'channel = 8', 'active_low = false'), false);
  assert.is(polarity('automation-hat', 'channel = 1'), false);
});

test('each mistake has its line and its remedy', () => {
  const usb = (more) => hardware('usb', 'waveshare-3', more);
  const hat = '[hardware]\naudio = "codec-zero"\n';
  const cases = [
    ['[hardware]\naudio = "../relays/waveshare-3"', /line 5: hardware.audio .*one of "audio-injector", /],
    ['[hardware]\nrewired = { ch2 = 13 }', /line 5: hardware.rewired has no board/],
    [usb('rewired = { ch4 = 13 }'), /line 7: .*ch4 is not on .* ch1, ch2, ch3/],
    [usb('rewired = { ch2 = 33 }'), /line 7: .*a BCM number from 2 to 27/],
    [usb('rewired = { ch2 = 26 }'), /ch2 is on GPIO 26, which ch1 uses/],
    [usb('rewired = { ch2 = "none" }') + relay('channel = 2'), /line 10: relay.channel is disconnected/],
    [usb() + relay('channel = 4'), /last channel is 3/],
    [usb() + relay('channel = 1\nline = 26'), /cannot stand beside line/],
    [usb() + relay('channel = 1') + relay('line = 26'), /line 13: relay.line is already in use/],
    [usb() + relay('line = 26\nactive_low = false'), /line 11: relay.active_low disagrees/],
    [`${usb()}[[switch]]\nrole = "test"\nline = 20`, /GPIO 20, which is ch2 of/],
    [relay('channel = 1'), /needs a relay board/],
    [hat + relay('line = 19'), /GPIO 19, which .* uses for I2S. Wire it to GPIO 13 \(header pin 33\)/],
    [`${hat}[[switch]]\nrole = "test"\nline = 27`, /^none$/],
    [`${hat}[output]\ndevice = "board"\n[wea.speaker]\ndevice = "board"`, /where WEA must never go/],
    ['[output]\ndevice = "board"', /output.device is "board", but none is named/],
    [`${hardware('wm8960', 'waveshare-3')}[[switch]]\nrole = "test"\nline = 13`, /rewired = \{ ch2 = 16, ch3 = 12 \}/],
  ];
  for (const [toml, wanted] of cases) assert.match(mistake(toml), wanted);
});

test("another USB card does not get the profile's controls", () => {
  const { audio } = boardsOf({ audio: 'usb', card: 'CODEC', mixer: [['PCM', '0dB']] });
  assert.equal([audio.card, audio.mixer], ['CODEC', [['PCM', '0dB']]]);
});

test('a faulty profile is refused', () => {
  const folder = scratch();
  mkdirSync(join(folder, 'relays'));
  const good = read('hw/relays/waveshare-3.toml');
  const cases = [
    [good.replace('21', '20'), /used twice/],
    [good.replace('21', '40'), /channels/],
    [good.replace('"low"', '"lo"'), /active/],
    [`${good}polarity = 1`, /polarity/],
    ['title =', /not a valid profile/],
  ];
  for (const [text, wanted] of cases) {
    writeFileSync(join(folder, 'relays/mine.toml'), text);
    assert.throws(() => relayBoard('mine', pathToFileURL(`${folder}/`)), wanted);
  }
});

test('the manual agrees with the profiles', () => {
  const manual = read('docs/hardware.md');
  const row = (name) => manual.split('\n').find((line) => line.startsWith(`| \`${name}\` `));
  for (const name of boardNames('audio')) assert.ok(row(name).includes(audioBoard(name).overlay ?? 'None'), name);
  for (const name of boardNames('relays')) assert.ok(row(name).includes(relayBoard(name).channels.join(', ')), name);
  assert.is(mistake(/```toml\n(.*?)```/s.exec(manual)[1]), 'none');
});

test.run();
