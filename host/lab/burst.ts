// Reads and measures one burst, whether or not the decoder heard it.

import type { BurstEvent } from '../core/events.js';
import { type Bit, BurstWindow, type Span, type Track } from '../core/lab.js';
import { alignFrame, type Frame, findFrame, PREAMBLE } from './framing.js';
import { type Modem, measureModem } from './modem.js';
import { decibels, mean, quantile, round } from './numbers.js';
import type { BurstReport } from './report.js';
import { measureTones } from './tones.js';

/** 47 CFR 11.31(a)(1). */
export const BIT_SECONDS = 0.00192;
const NOISE_BAND_HZ = 3000;
/** Noise is measured this far from a burst, and over at least this long. */
const CLEAR_SECONDS = 0.03;
const MIN_SIDE_SECONDS = 0.08;
/** A gap 70 dB down has been muted, or was made by a program: it says nothing of the noise in the burst. */
const MUTED = 1e-7;
const AGREEMENT = 1.2;
const SURE = 0.99;
const DASH = 0x2d;
/** Fewer bits than this cannot be measured. */
const MIN_BITS = 32;
/** Bits with no text in them count as a burst only if they are this clean, and change tone this often. */
const UNKNOWN_MIN_SINAD_DB = 12;
const UNKNOWN_MIN_CHANGES = 0.25;
/** Stands in for the error of a frequency that could not be measured. */
const MAX_ERROR_HZ = 999;
/** Tones that had to be moved further than this to fit the bit rate are not locked to it. */
const MAX_LOCKED_SHIFT_HZ = 3;

/** The bits that a burst covers, and what they say. */
interface Contents
  extends Pick<
    BurstReport,
    'kind' | 'framing' | 'text' | 'doubtful' | 'preambleBytes' | 'leadingBytes' | 'trailingBytes'
  > {
  first: number;
  end: number;
  textStart: number;
  bitsPerCharacter: number;
}

/** The amplitude of each tone in each bit. */
function amplitudes(window: BurstWindow, bits: Bit[], bitSeconds: number): { mark: number; space: number }[] {
  const of = (isMark: boolean) =>
    window.correlate(
      bits.map(({ time }) => ({ time, isMark })),
      bitSeconds,
    );
  const spaces = of(false);
  return of(true).map(({ power }, bit) => ({ mark: Math.sqrt(power), space: Math.sqrt(spaces[bit]?.power ?? 0) }));
}

/** Tells whether a run of bits holds signal: whether it is nearer to the level of the bits `inside` than to the noise. */
function signalTest(window: BurstWindow, inside: Bit[]): (first: number, count: number) => boolean {
  const bitSeconds = ((inside.at(-1) as Bit).time - (inside[0] as Bit).time) / (inside.length - 1);
  measureTones(window, inside, bitSeconds, [4 / bitSeconds, 3 / bitSeconds]);
  const known = amplitudes(window, inside, bitSeconds);
  const level = (tone: 'mark' | 'space', isMark: boolean) =>
    quantile(
      known.filter((_, bit) => inside[bit]?.isMark === isMark).map((each) => each[tone]),
      0.5,
    ) || 0;
  const [markLevel, spaceLevel] = [level('mark', true), level('space', false)];
  const heard = amplitudes(window, window.bits, bitSeconds).map(({ mark, space }) =>
    Math.max(mark / markLevel, space / spaceLevel),
  );
  // The tone that is off hears noise. The stronger of two such is half as large again.
  const noise = 0.75 * (level('mark', false) / markLevel + level('space', true) / spaceLevel);
  const threshold = Math.min(0.8, (1 + noise) / 2);
  return (first, count) =>
    first >= 0 &&
    first + count <= heard.length &&
    mean(heard.slice(first, first + count).map((each) => Math.min(each, 1.3))) > threshold;
}

/** The text of a burst that the decoder did not hear: to its last dash, or without one, to its last printable character. */
function spell({ bytes, kind, textStart }: Frame, hasSignal: (place: number) => boolean): string {
  let text = '';
  const isOver = (place: number) => !hasSignal(place) && !hasSignal(place + bytes.layout.length);
  for (let place = textStart; !isOver(place) || text.length < 4; place += bytes.layout.length) {
    text += String.fromCharCode(bytes.valueAt(place) & 0x7f);
  }
  if (kind === 'eom') return text.slice(0, 4);
  return /^.*\+\d{4}-\d{6,7}-[ -~]{0,8}-/s.exec(text)?.[0] ?? text.replace(/[^ -~]+$/, '');
}

function readFrame(window: BurstWindow, frame: Frame, heardText: string | undefined): Contents | undefined {
  const { bytes, kind, textStart } = frame;
  const { length, framing } = bytes.layout;
  const sure = window.bits.slice(textStart, textStart + length * Math.max(4, heardText?.length ?? 0));
  if (sure.length < MIN_BITS) return undefined;
  const isSignal = signalTest(window, sure);
  const hasSignal = (place: number) => isSignal(place, length);
  const read = heardText ?? spell(frame, hasSignal);
  // The decoder may close a burst before its last dash.
  const after = textStart + length * read.length;
  const hasDashAfter = kind === 'header' && !read.endsWith('-') && hasSignal(after) && bytes.valueAt(after) === DASH;
  const text = hasDashAfter ? `${read}-` : read;

  // The preamble reaches back to the last byte that adds to the evidence for it, so it may hold errors.
  let preambleStart = textStart;
  for (let place = textStart - length, lead = 0; place >= 0 && lead > -20; place -= length) {
    lead += Math.max(-5, bytes.evidence(place, PREAMBLE, 8)) - (hasSignal(place) ? 0 : 3.5);
    if (lead > 0) [preambleStart, lead] = [place, 0];
  }
  const textEnd = textStart + length * text.length;
  const strays = (from: number, stride: number): number[] => {
    const values: number[] = [];
    for (let place = from; hasSignal(place); place += stride) values.push(bytes.valueAt(place));
    return values;
  };
  const leadingBytes = strays(preambleStart - length, -length).reverse();
  const trailingBytes = strays(textEnd, length);
  return {
    kind,
    framing,
    text,
    doubtful: [...text].flatMap((each, i) =>
      bytes.chance(textStart + length * i, each.charCodeAt(0)) < SURE ? [i] : [],
    ),
    preambleBytes: (textStart - preambleStart) / length,
    leadingBytes,
    trailingBytes,
    first: preambleStart - length * leadingBytes.length,
    end: Math.min(window.bits.length, textEnd + length * trailingBytes.length),
    textStart,
    bitsPerCharacter: length,
  };
}

function readUnframed(window: BurstWindow, first: number, end: number): Contents | undefined {
  const bits = window.bits.slice(first, end);
  const changes = bits.filter(({ isMark }, bit) => bit > 0 && isMark !== bits[bit - 1]?.isMark).length;
  if (bits.length < MIN_BITS || changes < UNKNOWN_MIN_CHANGES * bits.length) return undefined;
  const nothing = { text: '', doubtful: [], preambleBytes: 0, leadingBytes: [], trailingBytes: [] };
  return { kind: 'unknown', framing: 'unknown', ...nothing, first, end, textStart: first, bitsPerCharacter: 8 };
}

/**
 * The noise alone, in each hertz. Either side of a burst may hold other sound, and the burst itself holds distortion,
 * so the lowest of the three measurements is taken, together with any that agree with it.
 */
function noiseFloor(window: BurstWindow, { bits, power, noisePerHz }: Modem): number {
  const [start, end] = [(bits[0] as Bit).time - CLEAR_SECONDS, (bits.at(-1) as Bit).time + CLEAR_SECONDS];
  const sides = [window.powerPerHz(0, start, MIN_SIDE_SECONDS), window.powerPerHz(end, Infinity, MIN_SIDE_SECONDS)];
  if (sides.some((side) => side * NOISE_BAND_HZ < MUTED * power)) return noisePerHz;
  const all = [noisePerHz, ...sides.filter((side) => !Number.isNaN(side))];
  return mean(all.filter((each) => each <= AGREEMENT * Math.min(...all)));
}

function softValues(window: BurstWindow, { bits, baud, markPower, spacePower }: Modem): number[] {
  const [markLevel, spaceLevel] = [Math.sqrt(markPower), Math.sqrt(spacePower)];
  return amplitudes(window, bits, 1 / baud.value).map(({ mark, space }) =>
    round(mark / markLevel - space / spaceLevel || 0, 2),
  );
}

export interface BurstOptions {
  /** What the decoder made of it. Its times, like those of `span`, are at the rate of `speed`. */
  heard?: BurstEvent;
  /** How many times too fast the track plays. The burst is read at the right speed, and reported as it plays. */
  speed: number;
  /** How far above their proper place the tones lie at that speed. */
  shiftHz?: number;
  plots: boolean;
}

const openWindow = (track: Track, span: Span, { speed, shiftHz }: BurstOptions) =>
  new BurstWindow({ ...track, sampleRateHz: track.sampleRateHz / speed }, span, shiftHz);

/** Whether a header or an end of message can be made out. It costs far less than reading the burst. */
export const showsFrame = (track: Track, span: Span, options: BurstOptions): boolean =>
  findFrame(openWindow(track, span, options).bits.map(({ soft }) => soft)) !== undefined;

/** Undefined if `span` holds nothing like a burst. */
export function readBurst(track: Track, span: Span, options: BurstOptions): BurstReport | undefined {
  const { heard, speed, shiftHz = 0, plots } = options;
  const window = openWindow(track, span, options);
  const soft = window.bits.map((bit) => bit.soft);
  const bitAt = (offset: number) => window.bits.findLastIndex(({ time }) => window.offset + time < offset) + 1;
  const frame = heard
    ? alignFrame(soft, heard.kind, heard.text, bitAt(heard.endOffset) - 8 * heard.text.length)
    : findFrame(soft);
  const contents = frame
    ? readFrame(window, frame, heard?.text)
    : readUnframed(window, bitAt(span.offset), bitAt(span.endOffset));
  if (!contents) return undefined;
  const { first, end, textStart, bitsPerCharacter, ...read } = contents;
  const modem = measureModem(window, window.bits.slice(first, end));
  const { baud, tones, bits } = modem;
  const sinadDb = decibels(modem.power / (NOISE_BAND_HZ * modem.noisePerHz));
  if (!frame && sinadDb < UNKNOWN_MIN_SINAD_DB) return undefined;
  const edge = (bit: Bit | undefined, side: number) =>
    round(Math.max(0, window.offset + (bit as Bit).time + side / (2 * baud.value)) / speed, 4);
  const hertz = (value: number) => round(value * speed, 1);
  return {
    offset: edge(bits[0], -1),
    endOffset: edge(bits.at(-1), 1),
    heard: Boolean(heard) && speed === 1,
    ...read,
    // The decoder takes out echoes and whistles, and may be sure of bits that are blurred here.
    ...(heard && heard.confidence >= SURE && { doubtful: [] }),
    baud: round(baud.value * speed, 3),
    baudError: round(baud.error * speed, 3),
    markHz: hertz(tones.mark.value + shiftHz),
    markErrorHz: hertz(Math.min(MAX_ERROR_HZ, tones.mark.error)),
    spaceHz: hertz(tones.space.value + shiftHz),
    spaceErrorHz: hertz(Math.min(MAX_ERROR_HZ, tones.space.error)),
    tonesLocked: modem.isLocked && Math.abs(shiftHz) < MAX_LOCKED_SHIFT_HZ,
    markDbfs: decibels(modem.markPower),
    spaceDbfs: decibels(modem.spacePower),
    effectiveSnrDb: speed === 1 ? (heard?.snrDb ?? null) : null,
    sinadDb,
    snrDb: decibels(modem.power / (NOISE_BAND_HZ * noiseFloor(window, modem))),
    gapSeconds: null,
    ...(plots && { softBits: { values: softValues(window, modem), textStart: textStart - first, bitsPerCharacter } }),
  };
}
