// Samples in, a lab report out. It does no I/O and needs nothing from Node, so it can run in a worker.

import { measureLevels, type Span, type Track } from '../core/lab.js';
import { type CoreOptions, checkSampleRate } from '../core/load.js';
import { TocsinError } from '../errors.js';
import { measureAttention } from './attention.js';
import { emptyCause, isOffSpeed, MIN_HEADER_SECONDS } from './causes.js';
import { NOT_JUDGED } from './checks.js';
import { type Findings, measureMessages, unreadSpans } from './messages.js';
import { decibels, mean, round } from './numbers.js';
import type { LabReport, MessageReport } from './report.js';
import { retuneBursts } from './retune.js';
import { correctSpeed, decodeTrack, readAtOtherRates, readBursts } from './search.js';
import { drawSpectrogram } from './spectrogram.js';
import { overlap, Survey, secondsOf } from './survey.js';

export interface Recording {
  sampleRateHz: number;
  /** One array a channel, all of one length. Full scale is 1. */
  channels: readonly Float32Array[];
  /** A sentence on how the audio was converted on its way here. The report repeats it. */
  note?: string;
}

export interface AnalyzeOptions extends CoreOptions {
  /** The name to show. */
  file?: string;
  /** Where these samples start in a longer recording. It is added to every time in the report. */
  offset?: number;
  /** Add the spectrograms and soft bits that the HTML page draws. */
  plots?: boolean;
}

/** Over all channels: 31 minutes of mono at 48 kHz, and 360 MB as floats. */
export const MAX_SAMPLES = 90e6;
/** A message gets a spectrogram of its own if it fills less of the recording than this. */
const CLOSE_UP_SHARE = 0.6;
const MAX_CLOSE_UPS = 12;
/** A tone that follows no header and is shorter than this is more likely a note of music. */
const MIN_LONE_TONE_SECONDS = 3;

function checkRecording({ sampleRateHz, channels }: Recording): void {
  checkSampleRate(sampleRateHz);
  const length = channels?.[0]?.length;
  // By name, because an array from another realm fails instanceof.
  if (!length || channels.some((each) => each?.[Symbol.toStringTag] !== 'Float32Array' || each.length !== length)) {
    throw new TocsinError('Give one Float32Array for each channel, all of one length and not empty.');
  }
  if (length * channels.length > MAX_SAMPLES) {
    throw new TocsinError(`A recording may hold ${MAX_SAMPLES / 1e6} million samples: analyze it in parts.`);
  }
}

function examine(track: Track, channel: number, plots: boolean): Findings {
  const events = decodeTrack(track);
  const survey = new Survey(track);
  const dataSpans = survey.dataSpans();
  return {
    track,
    channel,
    survey,
    dataSpans,
    headers: events.filter((event) => event.type === 'header'),
    bursts: correctSpeed(track, readBursts(track, events, dataSpans, { speed: 1, plots }), plots),
    tones: measureAttention(
      track,
      survey,
      events.filter((event) => event.type === 'tone'),
    ),
  };
}

const framed = ({ bursts }: Findings) => bursts.filter(({ kind }) => kind !== 'unknown');

/** At the edge of the speeds that it follows, the decoder hears some bursts and misreads the rest. */
function retryAtOtherRates(own: Findings, all: Findings[], plots: boolean): void {
  const isRateRight = all.some((each) => framed(each).length && !isOffSpeed(framed(each)));
  const hasMisread =
    framed(own).some((burst) => isOffSpeed([burst])) ||
    unreadSpans(own).some((span) => secondsOf(span) > MIN_HEADER_SECONDS);
  if (isRateRight && !hasMisread) return;
  const bursts = readAtOtherRates(own.track, all.some((each) => framed(each).length) ? 'near' : 'all', plots);
  if (bursts.length && (!framed(own).length || isOffSpeed(bursts))) own.bursts = bursts;
}

/** Keeps the best copy of each message that several channels carry. Two different alerts at once are both kept. */
function mergeChannels(messages: MessageReport[]): MessageReport[] {
  const merit = ({ validation, bursts }: MessageReport) =>
    1e4 * [null, 'recovered', 'matched'].indexOf(validation) +
    200 * bursts.length +
    Math.round(mean(bursts.map(({ sinadDb }) => sinadDb)));
  const kept: MessageReport[] = [];
  for (const message of messages.toSorted((a, b) => merit(b) - merit(a))) {
    const isCopyOf = (other: MessageReport) =>
      other.channel !== message.channel &&
      (message.header === null || message.header === other.header) &&
      message.bursts.some((burst) => other.bursts.some((each) => each.kind === burst.kind && overlap(each, burst)));
    const original = kept.find(isCopyOf);
    if (original) original.channels = [...new Set([...original.channels, message.channel])].sort((a, b) => a - b);
    else kept.push(message);
  }
  return kept.sort((a, b) => a.offset - b.offset);
}

function loneTones(findings: Findings[], messages: MessageReport[]): LabReport['otherTones'] {
  const tones: LabReport['otherTones'] = [];
  for (const { channel, tones: found } of findings) {
    for (const tone of found) {
      const known = [...tones, ...messages.flatMap(({ attention }) => attention ?? [])];
      if (tone.seconds >= MIN_LONE_TONE_SECONDS && !known.some((other) => overlap(other, tone)))
        tones.push({ ...tone, channel });
    }
  }
  return tones.sort((a, b) => a.offset - b.offset);
}

function addSpectrograms(report: LabReport, tracks: Track[], peaks: number[]): void {
  const draw = (channel: number, span: Span) => drawSpectrogram(tracks[channel] as Track, channel, span);
  const used = [...new Set([...report.messages, ...report.otherTones].map(({ channel }) => channel))].sort(
    (a, b) => a - b,
  );
  const whole = { offset: 0, endOffset: report.endOffset };
  report.spectrograms = (used.length ? used : [peaks.indexOf(Math.max(...peaks))]).map((channel) =>
    draw(channel, whole),
  );
  const small = report.messages.filter((message) => secondsOf(message) < CLOSE_UP_SHARE * report.endOffset);
  for (const message of small.slice(0, MAX_CLOSE_UPS)) {
    const margin = 0.3 + 0.02 * secondsOf(message);
    const offset = Math.max(0, message.offset - margin);
    message.spectrogram = draw(message.channel, {
      offset,
      endOffset: Math.min(report.endOffset, message.endOffset + margin),
    });
  }
}

function moveTimes(report: LabReport, seconds: number): void {
  const parts = report.messages.flatMap((each) => [each, each.attention, each.audio, each.spectrogram, ...each.bursts]);
  for (const span of [report, ...parts, ...report.otherTones, ...(report.spectrograms ?? [])]) {
    if (!span) continue;
    span.offset = round(span.offset + seconds, 3);
    span.endOffset = round(span.endOffset + seconds, 3);
  }
}

/** Measures every message in a recording, judges it against the rules, and says why any did not decode. */
export function analyzeRecording(recording: Recording, options: AnalyzeOptions = {}): LabReport {
  checkRecording(recording);
  const { sampleRateHz, channels, note } = recording;
  const { file = null, offset = 0, plots = false, build } = options;
  const tracks = channels.map((samples): Track => ({ samples, sampleRateHz, build }));
  const peaks = tracks.map((track) => measureLevels(track).peak);
  const findings = tracks.map((track, channel) => examine(track, channel, plots));
  if (!findings.some(({ headers }) => headers.length)) {
    for (const each of findings.filter(({ channel }) => peaks[channel])) retryAtOtherRates(each, findings, plots);
  }
  for (const each of findings) each.bursts = retuneBursts(each.track, each.bursts, each.dataSpans, plots);
  const messages = mergeChannels(findings.flatMap((each) => measureMessages(each, plots)));
  const otherTones = loneTones(findings, messages);
  const decoded = messages.some(({ header }) => header !== null);
  const telling = messages.find(({ bursts }) => bursts.some(({ kind }) => kind === 'header')) ?? messages[0];
  const report: LabReport = {
    version: 1,
    file,
    ...(note && { note }),
    sampleRateHz,
    channelCount: channels.length,
    offset: 0,
    endOffset: (channels[0] as Float32Array).length / sampleRateHz,
    decoded,
    cause: decoded
      ? null
      : (telling?.cause ??
        emptyCause(decibels(Math.max(...peaks) ** 2), otherTones.length > 0, findings.map(unreadSpans))),
    messages,
    otherTones,
    notJudged: structuredClone(NOT_JUDGED),
  };
  if (plots) addSpectrograms(report, tracks, peaks);
  moveTimes(report, offset);
  return report;
}
