// The library's CAP, WEA and file functions, with their arguments checked.

import { X509Certificate } from 'node:crypto';
import * as duplicates from '../cap/duplicates.js';
import { isLanguageTag } from '../cap/languages.js';
import * as read from '../cap/read.js';
import * as reply from '../cap/reply.js';
import * as translate from '../cap/translate.js';
import * as trust from '../cap/trust.js';
import * as gather from '../devices/cap-audio/gather.js';
import * as audioFile from '../devices/read-audio-file.js';
import * as speech from '../devices/speech.js';
import { formatStation } from '../same/header.js';
import * as classes from '../wea/classes.js';
import * as codec from '../wea/codec.js';
import * as gateway from '../wea/gateway.js';
import * as receiver from '../wea/receiver.js';
import * as signals from '../wea/signals.js';
import {
  anything,
  bytes,
  bytesOrText,
  checked,
  checkedAsync,
  checkedClass,
  fields,
  flag,
  listOf,
  number,
  ofKind,
  oneOf,
  optional,
  positive,
  type Rule,
  resultOf,
  rule,
  text,
} from './check.js';
import { headerFields, marineZones, timeZone } from './same-rules.js';

const array = ofKind('an array', 'Array');
const integer = rule('a whole number', Number.isInteger);
const upTo = (most: number) =>
  rule(
    `a whole number from 0 to ${most}`,
    (value) => Number.isInteger(value) && Number(value) >= 0 && Number(value) <= most,
  );
const ID = { sender: text, identifier: text, sent: text };
const id = fields(ID, 'an object with sender, identifier and sent');
const ARRIVAL = {
  header: fields(headerFields, 'a header from parseHeader or translateCap'),
  id: optional(id),
  audioFailed: flag,
};
const known = listOf(fields({ ...ARRIVAL, state: oneOf('queued', 'airing', 'aired') }));
const alert = resultOf("the alert in one of readCap's entries", { ...ID, sentMs: number, infos: array });
const entry = rule("one of readCap's entries", (value) => {
  const fault = fields({ kind: oneOf('fault'), reason: text, signature: fields({}) })(value, '');
  return !fault || !fields({ kind: oneOf('alert'), alert, signature: fields({}) })(value, '');
});
const accepted = resultOf('an accepted result of translateCap', { result: oneOf('accepted'), renditions: array });
const station: Rule = (value, name) => text(value, name) ?? void formatStation(value as string);
const profile = optional(oneOf('current', 'proposed'));

const anchor = rule('a certificate from parseTrustAnchors', (value) => value instanceof X509Certificate);
const READ = { input: bytesOrText, options: optional(fields({ trustAnchors: optional(listOf(anchor)) })) };
export const readCap = checked(read.readCap, READ);
export const readCapFeed = checked(read.readCapFeed, READ);
export const parseTrustAnchors = checked(trust.parseTrustAnchors, { file: bytesOrText });

const language = rule('a language tag, such as "es"', (value) => typeof value === 'string' && isLanguageTag(value));
export const translateCap = checked(translate.translateCap, {
  entry,
  options: fields(
    {
      station,
      ecig: optional(oneOf('1.0', '0.9')),
      strictIpaws: flag,
      languages: optional(listOf(language)),
      timeZone,
      marineZones,
    },
    'an object with station',
  ),
});
export const capReply = checked(reply.capReply, {
  translation: resultOf('a result of translateCap', { result: oneOf('accepted', 'ignored', 'rejected'), reason: text }),
  options: fields(
    { sender: text, identifier: text, sentMs: number, airedOn: optional(listOf(text)) },
    'an object with sender, identifier and sentMs',
  ),
});
export const judgeDuplicate = checked(duplicates.judgeDuplicate, { arrival: fields(ARRIVAL), known });
export const isSuperseded = checked(duplicates.isSuperseded, { id, references: listOf(id) });
export const applyReferences = checked(duplicates.applyReferences, {
  translation: resultOf('a result of translateCap', { msgType: optional(text), supersedes: listOf(id) }),
  known,
});

const voice = rule(
  'false or an object with speak()',
  (value) => value === false || typeof Object(value).speak === 'function',
);
const hosts: Rule = (value, name) => (typeof value === 'boolean' ? undefined : listOf(text)(value, name));
export const gatherCapAudio = checkedAsync(gather.gatherCapAudio, {
  translation: accepted,
  options: fields(
    {
      sampleRateHz: number,
      speech: optional(voice),
      dictionary: optional(fields({})),
      download: (value, name) =>
        value ? fields({ allowPrivate: optional(hosts), maxBytes: optional(positive) })(value, name) : undefined,
      audioFolder: optional(text),
      downloadTimeoutMs: optional(positive),
      streamTimeoutMs: optional(positive),
      live: flag,
      signal: optional(ofKind('an AbortSignal', 'AbortSignal')),
    },
    'an object with sampleRateHz',
  ),
});
export const capActivation = checked(gather.capActivation, {
  translation: accepted,
  audio: resultOf('what gatherCapAudio resolves to', { sampleRateHz: number, afterEom: array }),
});

const voiceOf = checked(speech.commandSpeech, {
  options: optional(fields({ command: optional(listOf(text)), timeoutMs: optional(positive) })),
});
export const commandSpeech: typeof speech.commandSpeech = (options) => {
  const plain = voiceOf(options);
  const speak: speech.Speech['speak'] = (...given) => plain.speak(...given);
  return {
    ...plain,
    speak: checkedAsync(speak, {
      text,
      language: optional(text),
      options: optional(fields({ pace: optional(positive) })),
    }),
  };
};

const audioOptions = optional(
  fields({
    maxSeconds: optional(rule('a number from 0 up', (value) => typeof value === 'number' && value >= 0)),
    rawRateHz: optional(number),
  }),
);
export const readAudioBytes = checkedAsync(audioFile.readAudioBytes, { bytes, options: audioOptions });
export const readAudioFile = checkedAsync(audioFile.readAudioFile, {
  path: rule(
    'text',
    (value) => typeof value === 'string' || value instanceof URL || Buffer.isBuffer(value) || value === 0,
  ),
  options: audioOptions,
});

export const classifyWea = checked(classes.classifyWea, { messageId: integer, profile });
export const encodeWea = checked(codec.encodeWea, {
  message: fields(
    { language: optional(text), text: optional(text), waitS: optional(number) },
    'an object with messageId, serial and text',
  ),
  options: optional(
    fields({ format: optional(oneOf('gsm', 'lte')), alphabet: optional(oneOf('gsm7', 'gsm8', 'ucs2')) }),
  ),
});
export const capToWea = checked(gateway.capToWea, {
  alert,
  options: optional(
    fields({
      profile,
      longText: flag,
      waitS: optional(upTo(255)),
      serial: optional(upTo(0xffff)),
      issued: optional(ofKind('a Map', 'Map')),
    }),
  ),
});
export const weaTimeline = checked(signals.weaTimeline, { signal: oneOf('wea', 'notify', 'none') });

export type WeaDecoder = codec.WeaDecoder;
export const WeaDecoder = checkedClass(codec.WeaDecoder, {}, { push: { pdu: bytesOrText } });

export type WeaReceiver = receiver.WeaReceiver;
export const WeaReceiver = checkedClass(
  receiver.WeaReceiver,
  { settings: optional(fields({})) },
  { handle: { input: anything } },
);
