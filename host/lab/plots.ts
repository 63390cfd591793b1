// The page's pictures, as inline SVG. Places across a plot are percentages, so it fits any width with its type unchanged.

import type { Span } from '../core/lab.js';
import { burstLabel } from './format.js';
import { html, type Markup } from './markup.js';
import type { BurstReport, EchoReport, LabReport, Spectrogram } from './report.js';
import { toBase64 } from './spectrogram.js';
import { overlap, secondsOf } from './survey.js';

/** A plot's width in pixels on a desktop, and at the least. What fits only the first has the class `roomy`. */
const [WIDE_PX, NARROW_PX] = [640, 230];
/** Red, green and blue, from the weakest level to the strongest. */
const SHADES = [
  [10, 14, 32],
  [38, 42, 104],
  [128, 52, 132],
  [222, 92, 84],
  [250, 178, 70],
  [255, 250, 205],
] as const;
/** A burst's plot is made of blocks of this many characters, which wrap as words do. */
const BLOCK_CHARACTERS = 4;
const CHARACTER_PX = 11;

function shade(level: number): number[] {
  const position = (level / 256) * (SHADES.length - 1);
  const [low, high] = [SHADES[Math.floor(position)], SHADES[Math.floor(position) + 1]];
  return [0, 1, 2].map((part) => (low?.[part] ?? 0) + ((high?.[part] ?? 0) - (low?.[part] ?? 0)) * (position % 1));
}

/** A BMP with a palette: the one format that every browser shows and that needs no compressor. Rows run upwards. */
function bitmap({ columns, rows, levels }: Spectrogram): string {
  const start = 14 + 40 + 4 * 256;
  const stride = 4 * Math.ceil(columns / 4);
  const bytes = new Uint8Array(start + stride * rows);
  const view = new DataView(bytes.buffer);
  bytes.set([0x42, 0x4d]);
  // File size, reserved, start of the pixels, header size, width, height, and one plane of 8 bits.
  for (const [i, value] of [bytes.length, 0, start, 40, columns, rows, 1 + (8 << 16)].entries())
    view.setUint32(2 + 4 * i, value, true);
  for (let level = 0; level < 256; level++) bytes.set(shade(level).reverse(), 54 + 4 * level);
  const points = atob(levels);
  for (let i = 0; i < columns * rows; i++)
    bytes[start + stride * Math.floor(i / columns) + (i % columns)] = points.charCodeAt(i);
  return `data:image/bmp;base64,${toBase64(bytes)}`;
}

function timeTicks(span: Span): number[] {
  const steps = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300, 600];
  const step = steps.find((seconds) => secondsOf(span) / seconds <= 12) ?? 1200;
  const first = Math.ceil(span.offset / step);
  return Array.from({ length: Math.floor(span.endOffset / step) - first + 1 }, (_, i) => (first + i) * step);
}

type Mark = Span & { label: string; style: string };

function marksOn(picture: Spectrogram, { messages, otherTones }: LabReport): Mark[] {
  const marks: Mark[] = [];
  const add = (span: Span | null, label: string, style: string) => {
    if (span && overlap(span, picture)) marks.push({ offset: span.offset, endOffset: span.endOffset, label, style });
  };
  for (const { channel, bursts, attention, audio } of messages) {
    if (channel !== picture.channel) continue;
    for (const burst of bursts) add(burst, burstLabel(burst, bursts), burst.heard ? 'burst' : 'burst unheard');
    add(attention, 'attention', 'tone');
    add(audio, 'audio', 'audio');
  }
  for (const tone of otherTones) if (tone.channel === picture.channel) add(tone, 'attention', 'tone');
  return marks.sort((a, b) => a.offset - b.offset);
}

/** A tick on the left edge, with its label in the margin. */
const levelTick = (y: number, label: string): Markup =>
  html`<path class="tick" d="M-4 ${y}h4"/><text x="-8" y="${y + 4}" text-anchor="end">${label}</text>`;

function timeTick(percent: number, y: number, label: string, isRoomy: boolean): Markup {
  return html`<line class="tick" x1="${percent}%" x2="${percent}%" y1="${y}" y2="${y + 4}"/><text${isRoomy && html` class="roomy"`} x="${percent}%" y="${y + 18}" text-anchor="${percent > 95 ? 'end' : 'middle'}">${label}</text>`;
}

export function spectrogramPlot(picture: Spectrogram, report: LabReport): Markup {
  const [top, height] = [28, 230];
  const x = (time: number) => 100 * Math.max(0, Math.min(1, (time - picture.offset) / secondsOf(picture)));
  const labeledTo = new Map<number, number>();
  const marks = marksOn(picture, report).map(({ offset, endOffset, label, style }) => {
    const [left, width] = [x(offset), Math.max(0.3, x(endOffset) - x(offset))];
    const middle = left + width / 2;
    const fitsIn = (plotPx: number): boolean => {
      const halfLabel = (100 * 3.9 * label.length) / plotPx;
      const isClear = middle - halfLabel > (labeledTo.get(plotPx) ?? -Infinity);
      if (!isClear || (!style.startsWith('burst') && width < halfLabel)) return false;
      labeledTo.set(plotPx, middle + halfLabel);
      return true;
    };
    return html`<g class="mark ${style}"><title>${label}: ${offset.toFixed(3)} to ${endOffset.toFixed(3)} s</title>
<rect x="${left}%" y="${top - 8}" width="${width}%" height="6"/>
${style.startsWith('burst') && html`<rect class="box" x="${left}%" y="${top}" width="${width}%" height="${height}"/>`}
${fitsIn(WIDE_PX) && html`<text${!fitsIn(NARROW_PX) && html` class="roomy"`} x="${middle}%" y="${top - 13}" text-anchor="middle">${label}</text>`}</g>`;
  });
  const frequencies = [0, 1, 2, 3, 4].map((kHz) =>
    levelTick(top + height * (1 - (1000 * kHz) / picture.topHz), `${kHz} kHz`),
  );
  const times = timeTicks(picture).map((time, i) => timeTick(x(time), top + height, `${time} s`, i % 3 > 0));
  return html`<svg class="spectrogram" height="${top + height + 24}" role="img" aria-label="Spectrogram, marked with the bursts">
<image y="${top}" width="100%" height="${height}" preserveAspectRatio="none" href="${bitmap(picture)}"/>
${frequencies}${times}${marks}</svg>`;
}

/** Each bit as a dot between space and mark, over the character that it belongs to. */
export function softBitsPlot({ softBits, text, doubtful, preambleBytes }: BurstReport): Markup {
  if (!softBits) return html``;
  const { values, textStart, bitsPerCharacter } = softBits;
  const [middle, swing] = [33, 21];
  const characters = Math.ceil(values.length / bitsPerCharacter);
  const firstOfText = textStart / bitsPerCharacter;
  const preamble = firstOfText - preambleBytes;
  const borders = [preamble, firstOfText, firstOfText + text.length].filter((at) => at > 0);

  const blocks = Array.from({ length: Math.ceil(characters / BLOCK_CHARACTERS) }, (_, block) => {
    const [first, end] = [block * BLOCK_CHARACTERS, Math.min(characters, (block + 1) * BLOCK_CHARACTERS)];
    const left = (character: number) => CHARACTER_PX * (character - first);
    const holds = (character: number) => character >= first && character < end;
    const dots = values
      .slice(first * bitsPerCharacter, end * bitsPerCharacter)
      .map(
        (value, bit) =>
          html`M${left(first + (bit + 0.5) / bitsPerCharacter)} ${middle - swing * Math.max(-1.45, Math.min(1.45, value))}h0`,
      );
    const letters = [...text].map((letter, place) => {
      const at = firstOfText + place;
      return (
        holds(at) &&
        html`${doubtful.includes(place) && html`<rect class="doubt" x="${left(at)}" y="1" width="${CHARACTER_PX}" height="82"/>`}<text class="letter" x="${left(at + 0.5)}" y="79">${letter}</text>`
      );
    });
    const captionAt = Math.max(0, preamble) + 0.5;
    const caption = preambleBytes >= 6 && holds(captionAt) && html`<text x="${left(captionAt)}" y="79">preamble</text>`;
    const lines = borders.filter(holds).map((at) => html`M${left(at)} 1v64`);
    return html`<svg width="${left(end)}" height="88"><rect class="field" y="1" width="100%" height="64"/>${letters}${caption}<path class="tick" d="M0 ${middle}h${left(end)}${lines}"/><path class="dots" d="${dots}"/></svg>`;
  });
  return html`<div class="bits" role="img" aria-label="Soft bits">${blocks}</div>`;
}

const ECHO_RANGE_DB = 50;

/** The level at each delay after the direct sound, as bars that rise from the foot of the scale. */
export function echoPlot({ levelsDb, floorDb }: NonNullable<EchoReport['profile']>, lengthMs: number): Markup {
  const [top, height] = [22, 150];
  const foot = top + height;
  const spanMs = [25, 50, 100, 250, 500].find((ms) => ms > 1.2 * lengthMs) ?? 1000;
  const topDb = Math.max(0, 10 * Math.ceil(Math.max(...levelsDb) / 10));
  const x = (ms: number) => 1 + (99 * ms) / spanMs;
  const y = (db: number) => top + height * Math.min(1, (topDb - db) / ECHO_RANGE_DB);
  const bar = (db: number, ms: number) => html`M${x(ms)} ${foot}V${y(db)}`;
  const levels = [0, 10, 20, 30, 40, 50].map((down) => levelTick(y(topDb - down), `${topDb - down} dB`));
  const delays = [0, 1, 2, 3, 4, 5]
    .map((step) => (step * spanMs) / 5)
    .map((ms, i) => timeTick(x(ms), foot, `${ms} ms`, i % 2 > 0));
  // The inner picture stretches to the plot's width, and its bars with it.
  return html`<svg class="echo" height="${foot + 24}" role="img" aria-label="The level of the echo at each delay">
<rect class="field" y="${top}" width="100%" height="${height}"/>${levels}${delays}
<svg width="100%" height="${foot}" viewBox="0 0 100 ${foot}" preserveAspectRatio="none"><path class="late" stroke-width="${Math.min(0.8, 90 / spanMs)}" d="${levelsDb.slice(0, spanMs).map(bar)}"/><path class="direct" d="${bar(0, 0)}"/></svg>
<text y="${y(0) - 7}">direct sound</text><line class="floor" x2="100%" y1="${y(floorDb)}" y2="${y(floorDb)}"/></svg>`;
}
