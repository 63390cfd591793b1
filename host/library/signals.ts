// The library's audio, SAME and lab functions, with their arguments checked. Nothing here needs Node.

import * as wav from '../audio/encode-wav.js';
import { toFloat32 } from '../audio/stream.js';
import * as geofence from '../core/geofence.js';
import * as modulator from '../core/modulator.js';
import * as radio from '../core/radio.js';
import * as resampler from '../core/resampler.js';
import * as tones from '../core/tones.js';
import * as analyze from '../lab/analyze.js';
import * as labHtml from '../lab/html.js';
import * as labText from '../lab/text.js';
import * as activation from '../same/activation.js';
import { ALL_CODES, type EventInfo, eventInfo } from '../same/events.js';
import * as explain from '../same/explain.js';
import * as header from '../same/header.js';
import * as match from '../same/match.js';
import * as places from '../same/places.js';
import * as time from '../same/time.js';
import {
  anything,
  checked,
  checkedAsync,
  checkedClass,
  date,
  fields,
  flag,
  listOf,
  matching,
  number,
  ofKind,
  optional,
  resultOf,
  rule,
  text,
} from './check.js';
import { build, WITH_RATE } from './decoder.js';
import { headerFields, marineZones, timeZone } from './same-rules.js';

const coreOptions = optional(fields({ build }));
const SIGNAL = { sampleRateHz: number, levelDbfs: optional(number), build };
const samples = ofKind('a Float32Array', 'Float32Array', 'Float64Array', 'Int16Array');
const report = resultOf('a report from analyzeRecording', { sampleRateHz: number, messages: ofKind('', 'Array') });
const location = matching('a location code of six characters, such as "039173"', /^\w{6}$/);

export type FmReceiver = radio.FmReceiver;
export const FmReceiver = checkedClass(radio.FmReceiver, {
  options: fields(
    { format: text, sampleRateHz: number, offsetsHz: listOf(number), mode: optional(text), build },
    'an object with format, sampleRateHz and offsetsHz',
  ),
});

export type Geofence = geofence.Geofence;
export const Geofence = checkedClass(geofence.Geofence, { geometries: anything, options: coreOptions });

export type Resampler = resampler.Resampler;
export const Resampler = checkedClass(
  resampler.Resampler,
  { fromHz: number, toHz: number, options: coreOptions },
  { push: { samples } },
);
export const resample = checked(resampler.resample, { samples, fromHz: number, toHz: number, options: coreOptions });

export const encodeWav = checkedAsync(
  function encodeWav(samples: Float32Array | Int16Array, sampleRateHz: number): Promise<Uint8Array<ArrayBuffer>> {
    return wav.encodeWav(toFloat32(samples), sampleRateHz) as Promise<Uint8Array<ArrayBuffer>>;
  },
  {
    samples: ofKind('a Float32Array or an Int16Array', 'Float32Array', 'Int16Array'),
    sampleRateHz: rule(
      'a whole number from 1000 to 768000',
      (hz) => Number.isInteger(hz) && Number(hz) >= 1000 && Number(hz) <= 768_000,
    ),
  },
);

export const modulateBurst = checked(modulator.modulateBurst, { text, options: fields(SIGNAL, WITH_RATE) });
export const generateTone = checked(tones.generateTone, {
  kind: text,
  options: fields({ ...SIGNAL, durationSeconds: optional(number) }, WITH_RATE),
});
export const buildActivation = checked(activation.buildActivation, {
  header: text,
  options: fields(
    {
      ...SIGNAL,
      tone: optional(text),
      toneSeconds: optional(number),
      audio: optional(fields({ samples, sampleRateHz: number })),
    },
    WITH_RATE,
  ),
});

export const parseHeader = checked(header.parseHeader, { text });
export const formatHeader = checked(header.formatHeader, {
  fields: fields({
    originator: text,
    event: text,
    locations: listOf(anything),
    duration: text,
    issued: anything,
    station: text,
  }),
});
export const explainHeader = checked(explain.explainHeader, {
  header: resultOf('a header from parseHeader', { ...headerFields, station: text }),
  options: optional(fields({ now: optional(date), timeZone, marineZones })),
});
/** Every event code that Tocsin has a name for, in the order of the codes. */
export const listEvents = (): EventInfo[] => ALL_CODES.toSorted().map(eventInfo);
export const parseMarineZones = checked(places.parseMarineZones, { text });
export const locationsTouch = checked(match.locationsTouch, { locations: listOf(location), wanted: listOf(location) });
export const formatDuration = checked(time.formatDuration, {
  minutes: rule('a number', (value) => typeof value === 'number' || (typeof value === 'string' && value.trim())),
});
export const formatIssueTime = checked(time.formatIssueTime, { time: date });

export const analyzeRecording = checked(analyze.analyzeRecording, {
  recording: fields({}, 'an object with sampleRateHz and channels'),
  options: optional(fields({ file: optional(text), offset: optional(number), plots: flag, build })),
});
export const renderLabText = checked(labText.renderLabText, { report });
export const renderLabHtml = checked(labHtml.renderLabHtml, { report });
