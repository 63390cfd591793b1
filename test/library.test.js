// Every export, with each argument and each of its fields replaced in turn by what a program might pass by mistake.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rootCertificates } from 'node:tls';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { alert } from './support/cap.js';
import { scratch } from './support/cli.js';

const library = { ...(await import('../dist/index.js')) };
const { TocsinError } = library;
const TEXT = 'ZCZC-WXR-TOR-039173+0030-1591829-KCLE/NWS-';
const WRONG = [
  undefined,
  null,
  -1,
  Number.NaN,
  1e99,
  'x',
  true,
  {},
  [null],
  () => {},
  Symbol(),
  1n,
  Object.create(null),
  new Date(''),
];

async function goodCalls() {
  const rate = { sampleRateHz: 8000 };
  const [samples, bytes] = [new Float32Array(800), new Uint8Array(1600)];
  const path = join(scratch(), 'silence.raw');
  writeFileSync(path, bytes);
  const header = library.parseHeader(TEXT);
  const [entry] = library.readCap(alert());
  const translation = library.translateCap(entry, { station: 'A' });
  const audio = await library.gatherCapAudio(translation, { ...rate, speech: false });
  const known = [{ header, id: translation.id, state: 'queued' }];
  const report = library.analyzeRecording({ ...rate, channels: [samples] });
  const marineZones = new Map();
  const message = { messageId: 4371, serial: 1, language: 'en', text: 'Go', geometries: [], waitS: 5 };
  const [pdu] = library.encodeWea(message);
  const trust = [alert(), { trustAnchors: [] }];
  const reading = { maxSeconds: 1, rawRateHz: 8000 };
  return {
    SameDecoder: [{ ...rate, bursts: true, build: 'scalar' }],
    'SameDecoder.push': [samples],
    FmReceiver: [{ format: 'u8', sampleRateHz: 240_000, offsetsHz: [0], mode: 'narrow' }],
    'FmReceiver.push': [bytes],
    Geofence: [[{ type: 'circle', center: [41, -83], radiusM: 1 }], { build: 'scalar' }],
    'Geofence.contains': [41, -83],
    'Geofence.containsEach': [[[41, -83]]],
    'Geofence.distanceToBoundaryM': [41, -83],
    Resampler: [8000, 16_000, {}],
    'Resampler.push': [samples],
    resample: [samples, 8000, 16_000, {}],
    encodeWav: [samples, 8000],
    listEvents: [],
    searchPlaces: ['43402', { marineZones }],
    modulateBurst: ['NNNN', { ...rate, levelDbfs: -3 }],
    generateTone: ['eas', { ...rate, durationSeconds: 0.1 }],
    buildActivation: [TEXT, { ...rate, tone: 'none', audio: { ...rate, samples } }],
    parseHeader: [TEXT],
    formatHeader: [header],
    explainHeader: [header, { now: new Date(), timeZone: 'UTC', marineZones }],
    parseMarineZones: ['GM|77650|Bay'],
    locationsTouch: [['039173'], ['039000']],
    formatDuration: [90],
    formatIssueTime: [new Date()],
    analyzeRecording: [
      { ...rate, channels: [samples] },
      { file: 'a', offset: 1, plots: false },
    ],
    renderLabText: [report],
    renderLabHtml: [report],
    readCap: trust,
    readCapFeed: trust,
    parseTrustAnchors: [rootCertificates[0]],
    translateCap: [
      entry,
      { station: 'A', ecig: '1.0', strictIpaws: false, languages: ['en'], timeZone: 'UTC', marineZones },
    ],
    capReply: [translation, { sender: 'a', identifier: 'b', sentMs: 0, airedOn: ['A'] }],
    judgeDuplicate: [{ header, id: translation.id }, known],
    isSuperseded: [translation.id, [translation.id]],
    applyReferences: [{ msgType: 'Cancel', supersedes: [translation.id] }, known],
    gatherCapAudio: [
      { ...translation, renditions: [] },
      { ...rate, speech: false, dictionary: {}, download: undefined, signal: undefined },
    ],
    capActivation: [translation, audio],
    commandSpeech: [{ command: ['say'], timeoutMs: 1000 }],
    readAudioBytes: [bytes, reading],
    readAudioFile: [path, reading],
    classifyWea: [4371, 'current'],
    encodeWea: [message, { format: 'lte', alphabet: 'gsm7' }],
    capToWea: [entry.alert, { profile: 'current', longText: false, waitS: 5, serial: 1, issued: new Map() }],
    weaTimeline: ['wea'],
    WeaDecoder: [],
    'WeaDecoder.push': [pdu],
    WeaReceiver: [{}, undefined],
    'WeaReceiver.handle': [{ type: 'message', message }, 0],
  };
}

function call(calls, name, args) {
  const [exported, method] = name.split('.');
  if (method) return new library[exported](...calls[exported])[method](...args);
  return /^[A-Z]/.test(name) ? new library[name](...args) : library[name](...args);
}

function* spoilt(value, path, depth) {
  if (depth < 0 || !(Array.isArray(value) || value?.constructor === Object)) return;
  for (const key of Object.keys(value)) {
    const put = (item) => Object.assign(Array.isArray(value) ? [] : {}, value, { [key]: item });
    for (const wrong of WRONG) yield [put(wrong), `${path}.${key}`, wrong];
    for (const [inner, ...rest] of spoilt(value[key], `${path}.${key}`, depth - 1)) yield [put(inner), ...rest];
  }
}

test('bad input gives a TocsinError, and an argument of the wrong type never passes', async () => {
  const calls = await goodCalls();
  assert.equal(
    Object.keys(library).filter((name) => !calls[name]),
    ['TocsinError'],
  );
  for (const [name, good] of Object.entries(calls)) {
    await call(calls, name, good);
    for (const [args, path, wrong] of spoilt(good, name, 1)) {
      const error = await (async () => void (await call(calls, name, args)))().catch((thrown) => thrown);
      const isWrongType = typeof wrong === 'function' && path.split('.').length === name.split('.').length + 1;
      if (error || isWrongType) assert.instance(error, TocsinError, `${path}: ${error?.stack}`);
    }
  }
});

test('an error names the argument, and what worked without checks still does', () => {
  assert.throws(
    () => new library.SameDecoder({ sampleRateHz: '8000' }),
    /options.sampleRateHz must be a number from 8000 to 192000 Hz, not "8000"/,
  );
  assert.throws(() => library.explainHeader(TEXT), /header must be a header from parseHeader/);
  assert.throws(() => library.locationsTouch(['039173'], ['39173']), /wanted\[0\] must be a location code/);
  assert.is([alert()].flatMap(library.readCap)[0].kind, 'alert');
  assert.is(library.resample(new Float64Array(2), 8000, 16_000).length, 4);
  class Mine extends library.WeaDecoder {}
  assert.ok(new Mine() instanceof library.WeaDecoder);
});

test('a WAV file that it writes reads back, from floats or from words', async () => {
  for (const samples of [Float32Array.of(0, 0.5, -1, 2, Number.NaN), Int16Array.of(0, 16_384, -32_768, 32_767, 0)]) {
    const audio = await library.readAudioBytes(await library.encodeWav(samples, 11_025));
    assert.is(audio.sampleRateHz, 11_025);
    assert.equal(
      [...audio.samples].map((sample) => Math.round(1000 * sample)),
      [0, 500, -1000, 1000, 0],
    );
  }
  for (const rateHz of [0, 44.1, 2 ** 32])
    assert.match(await library.encodeWav(new Float32Array(1), rateHz).catch(String), 'sampleRateHz must be');
});

test('it finds places, marine zones among them, and lists the events', async () => {
  const [place] = await library.searchPlaces('Bowling Green, OH');
  assert.equal(place, { code: '039173', name: 'Wood County, OH', timeZone: 'America/New_York', via: 'Bowling Green' });
  const marineZones = library.parseMarineZones('GM|77650|Qwerty Bay');
  assert.is((await library.searchPlaces('Qwerty Bay', { marineZones }))[0].code, '077650');
  assert.equal(await library.searchPlaces(''), []);
  const tornado = { code: 'TOR', name: 'Tornado Warning', significance: 'warning', national: false, listed: 'part11' };
  library.listEvents().find(({ code }) => code === 'TOR').name = 'changed by one caller';
  assert.equal(
    library.listEvents().filter(({ code }) => code === 'TOR'),
    [tornado],
  );
  assert.ok(library.listEvents().every(({ listed }) => listed !== 'no'));
});

test.run();
