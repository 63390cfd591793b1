// The home speaker, judged by its audio. Its voice here is a steady note, and so is each message.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseConfig } from '../../dist/config/load.js';
import { ClockedSink } from '../../dist/station/air/clocked-sink.js';
import { blocksOf } from '../../dist/station/message/clean.js';
import { withoutSignals } from '../../dist/station/tell/speaker/without-signals.js';
import { scratch } from '../support/cli.js';
import { AUDIO_HZ, digitize, transmit } from '../support/iq.js';
import { needs } from '../support/needs.js';
import { Random } from '../support/random.js';
import {
  AIR_HZ,
  framesOf,
  header,
  MONITOR_HZ,
  multimon,
  readAir,
  replay,
  Scene,
  secondsOf,
  wavOf,
} from '../support/station.js';
import { message } from '../support/weather.js';
import { pduOf } from '../wea/support.js';

const [ALARM_HZ, CHIME_HZ, VOICE_HZ] = [1280, 660, 300];
const VOICE = wavOf(new Scene(8000).note(VOICE_HZ, 1));
const STATION = '[station]\nid = "HOME"\nlocations = ["039173"]\ntime_zone = "America/New_York"\n';
const TOR = { vtec: 'NEW.TO.W.0007' };
const WATCH = { event: 'TOA', vtec: 'NEW.TO.A.0003', until: 7200, id: 'watch' };
const RELAY = '[[relay]]\nrole = "speaker"\n';
const peakOf = (samples) => samples.reduce((peak, each) => Math.max(peak, Math.abs(each)), 0);

async function home({ keys = '', more = '', alerts = [], radio, folder = scratch(), acts = {}, files, ...options }) {
  const voice = ['sh', '-c', `cat >> ${folder}/said.txt; cat ${folder}/voice.wav`];
  const toml = [
    `${STATION}[speaker]\nfile = "speaker.wav"\nrate_hz = ${AIR_HZ}\n${keys}`,
    `[speech]\ncommand = ${JSON.stringify(voice)}`,
    '[[feed]]\nname = "inbox"\nkind = "folder"\npath = "inbox"',
    radio ? '[[monitor]]\nname = "radio"\nfile = "radio.wav"' : '',
    more,
  ].join('\n');
  const buttons = [];
  const run = await replay({
    ...{ folder, toml, monitors: radio && { radio }, cap: { alerts: alerts.map(message) } },
    ...{ files: { 'voice.wav': VOICE, 'said.txt': '', ...files }, ...options },
    direct(parts) {
      const { station, at } = parts;
      // With nothing to do, a replay would take long steps.
      for (let seconds = 0; seconds < Math.max(...Object.keys(acts)); seconds++) at(seconds, () => {});
      for (const [seconds, action] of Object.entries(acts))
        at(Number(seconds), () => {
          buttons.push(station.status().speaker.button);
          if (action) station.controls.press(action, 'a test');
        });
      options.direct?.(parts);
    },
  });
  const sounded = run.having('sounded');
  return {
    ...{ ...run, sounded, buttons, sound: readAir(join(folder, 'speaker.wav')) },
    titles: sounded.map(({ reason }) => reason.replace(' for Wood County, OH', '')),
    said: readFileSync(join(folder, 'said.txt'), 'utf8'),
    relay: run.having('relay').map(({ seconds }) => Math.round(seconds)),
  };
}

function assertNoCodes(sound) {
  assert.equal(multimon(sound), []);
  for (const hz of [853, 960, 1050, 1562.5, 2083.3]) assert.ok(secondsOf(sound, hz, 0.2) < 0.11, `${hz} Hz`);
}

const decoding = needs(test, 'multimon-ng');

decoding('at the header it sounds, says what and where, and plays the message live with no codes', async () => {
  const radio = new Scene().opening(header('TOR'), 0).tones([1050], 10).silence(3);
  radio.note(500, 0.5).note(400, 6).tones([853, 960], 2).send(['ZCZC-WXR-garbled'], { gapSeconds: 0.2 });
  radio.note(600, 2).eom().note(450, 3);
  const { sounded, titles, said, sound, having, relay } = await home({ radio, more: RELAY });
  assert.equal(titles, ['Tornado Warning']);
  assert.ok(sounded[0].seconds - having('received')[0].seconds < 0.2);
  assert.match(said, /^Tornado Warning for Wood County, Ohio, until two fifty.nine/);
  const firsts = [ALARM_HZ, VOICE_HZ, 500, 400, 600].map((hz) => framesOf(sound, hz, 0.6)[0]);
  assert.ok(firsts[0] < 0.1 && firsts.every((each, at) => !at || each > firsts[at - 1]), `${firsts}`);
  assert.equal(
    [500, 400, 600, 450].map((hz) => Math.round(2 * secondsOf(sound, hz, 0.6)) / 2),
    [0.5, 6, 2, 0],
  );
  assertNoCodes(sound);
  // The alarm comes back for the rest of the sender's tone, and is over before the first word.
  const lastAlarm = framesOf(sound, ALARM_HZ, 0.6).at(-1);
  assert.ok(lastAlarm > firsts[1] + 5 && lastAlarm < firsts[2], `${lastAlarm}`);
  // It was played as it came, and not after its EOM.
  assert.ok(relay.length === 2 && relay[1] < having('eom')[0].seconds + 3, `${relay}`);
});

test('tests and other counties are silent, unless asked for', async () => {
  const radio = new Scene(8000).codes(header('RWT')).codes(header('RMT'));
  radio.codes(header('TOR', { places: '039063' }));
  assert.is((await home({ radio })).sound.length, 0);
  const { titles } = await home({ radio, keys: 'events = ["RWT", "TOR"]\nlocations = ["039173", "039063"]' });
  assert.equal(titles, ['Required Weekly Test', 'Tornado Warning for Hancock County, OH']);
});

test('a feed is read out; a watch is softer, and waits for the end of quiet hours as a warning does not', async () => {
  const heat = { at: 20, event: 'NWS', vtec: 'NEW.XH.W.0001', description: 'Stay cool.' };
  const keys = 'quiet_hours = { from = "14:00", to = "14:35" }';
  const { sounded, said, sound } = await home({ keys, alerts: [WATCH, heat] });
  assert.equal(
    sounded.map(({ code, seconds }) => [code, Math.round(seconds / 10)]),
    [
      [undefined, 2],
      ['TOA', 30],
    ],
  );
  assert.match(said, 'Stay cool.');
  const chime = Math.round(framesOf(sound, CHIME_HZ)[0] * AIR_HZ);
  const decibels = 20 * Math.log10(peakOf(sound.subarray(chime)) / peakOf(sound));
  assert.ok(Math.abs(decibels + 12) < 1, `${decibels}`);
});

test('a first sentence is read whole, and a paragraph that comes twice is read once', async () => {
  const description = 'The office has issued a\n\n* Tornado Warning for Wood.\n\nA watch remains.';
  const { said } = await home({ alerts: [{ ...TOR, description, instruction: 'Hide.\n\nA watch remains.' }] });
  assert.match(said, 'has issued a Tornado Warning');
  assert.is(said.split('A watch remains').length, 2);
});

test('an alert with a tone and no words is named twice, and a test works the relay', async () => {
  const radio = new Scene().opening(header('TOR'), 0).tones([1050], 8).silence(2).eom().silence(9);
  const direct = ({ station, at }) => at(28, () => station.controls.speaker('test', 'a test'));
  const { said, relay } = await home({ radio, more: RELAY, direct });
  assert.equal([said.split('Tornado Warning').length, relay.length, relay[2]], [3, 4, 28]);
});

test('alerts that come together follow one another at once, the gravest first', async () => {
  const { titles, sounded } = await home({ alerts: [WATCH, TOR] });
  assert.equal([titles, sounded[1].seconds < 15], [['Tornado Warning', 'Tornado Watch'], true]);
});

test('a graver alert cuts in, a lesser one waits, and one that was cut before its name is heard comes again', async () => {
  const radio = new Scene(8000).alert(header('SVR'), { seconds: 30, toneSeconds: 0 });
  const alerts = [
    { ...WATCH, at: 3 },
    { ...TOR, at: 20 },
  ];
  const { titles, sounded, sound } = await home({ radio, alerts });
  assert.equal(titles, ['Tornado Watch', 'Severe Thunderstorm Warning', 'Tornado Warning', 'Tornado Watch']);
  assert.ok(sounded[2].seconds < 20.2 && secondsOf(sound, 400) < 14);
});

test('a warning repeats, through a restart, until it is silenced or ends', async () => {
  const options = { folder: scratch(), keys: 'repeat_s = 20\nall_clear = true', more: RELAY, alerts: [TOR] };
  const first = await home({ ...options, acts: { 70: '' } });
  assert.equal([first.titles.length, first.relay.length], [1, 6]);
  const second = await home({ ...options, start: '2026-06-08T18:32:00Z', acts: { 40: 'speaker', 120: '' } });
  assert.equal([second.titles.length, second.relay.length, second.buttons], [1, 4, ['silence', 'replay']]);
  assert.equal((await home({ ...options, start: '2026-06-08T18:35:00Z', acts: { 60: '' } })).titles, []);

  const cancel = { at: 45, event: 'SVS', vtec: 'CAN.TO.W.0007', after: [TOR] };
  const ended = await home({ ...options, folder: scratch(), alerts: [TOR, cancel], acts: { 120: '' } });
  assert.equal([ended.titles, ended.relay.length], [['Tornado Warning', 'Ended: Tornado Warning'], 4]);
});

decoding('the button silences, replays, and plays the broadcast for a while with no codes', async () => {
  const radio = new Scene().alert(header('TOR'), { toneSeconds: 0, seconds: 4 }).silence(22).note(500, 6);
  radio.opening(header('RWT'), 0).tones([1050], 3).note(600, 2).eom().silence(14).note(450, 3);
  const acts = { 5: 'speaker', 25: 'speaker', 36: 'speaker' };
  const { buttons, sound, titles } = await home({ radio, acts, keys: 'listen_s = 32' });
  assert.equal([buttons, titles], [['silence', 'replay', 'listen'], ['Tornado Warning']]);
  assert.ok(secondsOf(sound, ALARM_HZ) < 1);
  assert.equal(
    [400, 500, 600, 450].map((hz) => Math.round(secondsOf(sound, hz, 0.6))),
    [4, 6, 2, 0],
  );
  assertNoCodes(sound);
});

test('tones and bursts that lie under the noise are silenced too, and the rest is kept', () => {
  const keptShare = (scene, noiseGain = 2) => {
    const random = new Random(1);
    const clean = scene.render().subarray(MONITOR_HZ / 2);
    const noise = noiseGain * Math.sqrt(clean.reduce((sum, each) => sum + each * each, 0) / clean.length);
    const pieces = [clean.map((each) => each + noise * random.normal())];
    const blocks = [...withoutSignals(blocksOf({ pieces, sampleRateHz: MONITOR_HZ }), MONITOR_HZ)];
    return blocks.filter((block) => block.some(Boolean)).length / blocks.length;
  };
  for (const tones of [[853, 960], [1050], [1058]]) assert.is(keptShare(new Scene().tones(tones, 3)), 0, `${tones}`);
  assert.ok(keptShare(new Scene().send([header('TOR')], { gapSeconds: 0 })) < 0.2);
  assert.is(keptShare(new Scene().note(400, 1).note(1050, 0.3).note(1000, 2), 0.01), 1);
});

test('a lost speaker is an alarm, its relay still warns, and the warning sounds when it is back', async () => {
  const { having, sounded, relay } = await home({
    ...{ alerts: [{ ...TOR, at: 5 }], more: RELAY },
    direct({ devices, at }) {
      devices.openSink = (_, onStatus) => {
        at(1, () => onStatus({ state: 'lost', reason: 'unplugged' }));
        for (let seconds = 10; seconds < 100; seconds++) at(seconds, () => {});
        at(100, () => onStatus({ state: 'up' }));
        return new ClockedSink({ sampleRateHz: AIR_HZ, write() {}, async stop() {} }, devices.clock);
      };
    },
  });
  assert.equal([having('alarm', 'speaker').length, having('cleared', 'speaker').length], [1, 1]);
  assert.equal([relay.slice(0, 3), relay.length, Math.round(sounded[0].seconds)], [[5, 65, 100], 4, 100]);
});

test('by dongle the message has de-emphasis, and one that is noise is spoken', async () => {
  const audio = new Scene(AUDIO_HZ).opening(header('TOR'), 0).silence(4).note(400, 1).note(2800, 1).eom().render();
  const heard = (cnrDb) => {
    const iq = transmit({ rateHz: 48_000, stations: [{ offsetHz: 0, audio }], cnrDb }, new Random(1));
    const keys = 'file = "radio.cu8"\nrate_hz = 48000\ncenter_mhz = 162.55\nfrequency_mhz = 162.55';
    return home({ more: `[[monitor]]\nname = "radio"\n${keys}`, files: { 'radio.cu8': digitize(iq, 'u8') } });
  };
  const { sound } = await heard(30);
  const levelAt = (hz) => peakOf(sound.subarray(Math.round(framesOf(sound, hz, 0.6)[10] * AIR_HZ)).subarray(0, 1000));
  // By 6 dB an octave from 300 Hz, these two differ by 15 dB.
  const decibels = 20 * Math.log10(levelAt(400) / levelAt(2800));
  assert.ok(Math.abs(decibels - 15) < 2, `${decibels}`);
  const weak = await heard(-4);
  assert.match(weak.said, /too weak for its message to be heard\. Tornado Warning/);
  assert.is(secondsOf(weak.sound, 400, 0.1), 0);
});

test('it takes turns with WEA on one device, and neither loses any sound', async () => {
  const more = `[wea]\nfrom_cap = true\n[wea.speaker]\nfile = "speaker.wav"\nrate_hz = 8000`;
  const { sound, titles } = await home({
    ...{ more, alerts: [{ ...TOR, at: 2 }] },
    direct: ({ station, at }) => at(1, () => station.weaInput({ type: 'pdu', pdu: pduOf({}) })),
  });
  assert.equal(titles, ['Tornado Warning']);
  assert.ok(framesOf(sound, ALARM_HZ)[0] < 1.6 && secondsOf(sound, ALARM_HZ) > 1);
  assert.ok(Math.abs(secondsOf(sound, 853) - 8) < 0.4, `${secondsOf(sound, 853)}`);
});

test('mistakes in its settings are named', () => {
  for (const [text, words] of [
    ['[speaker]\ndevice = "a"\n[output]\ndevice = "a"', /speaker.device is the air output/],
    ['[speaker]\ndevice = "a"\nmonitor = "radio"', /no monitor with audio/],
    ['[speaker]\ndevice = "a"\nin_polygon = true', /needs a position/],
    ['[speaker]\nfile = "a.wav"\n[[monitor]]\nname = "a"\nfile = "a.wav"', /also an input/],
    ['[speaker]\nfile = "a.MP3"', /Only WAV is written/],
    [RELAY, /Add a \[speaker\] table/],
  ])
    assert.throws(() => parseConfig(STATION + text, 'tocsin.toml'), words);
});

test.run();
