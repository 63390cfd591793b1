// The page's pictures, as inline SVG.

import type { Span } from '../core/lab.js';
import { burstLabel } from './format.js';
import { html, type Markup } from './markup.js';
import type { BurstReport, EchoReport, LabReport, Spectrogram } from './report.js';
import { toBase64 } from './spectrogram.js';
import { overlap, secondsOf } from './survey.js';

const WIDTH = 1060;
const LEFT = 52;
const PLOT_WIDTH = 1000;
/** Red, green and blue, from the weakest level to the strongest. */
const SHADES = [
  [10, 14, 32],
  [38, 42, 104],
  [128, 52, 132],
  [222, 92, 84],
  [250, 178, 70],
  [255, 250, 205],
] as const;
/** Characters in one row of a burst's plot. */
const ROW_CHARACTERS = 92;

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
  const step = steps.find((seconds) => secondsOf(span) / seconds <= 14) ?? 1200;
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

export function spectrogramPlot(picture: Spectrogram, report: LabReport): Markup {
  const [top, height] = [28, 230];
  const x = (time: number) =>
    LEFT + PLOT_WIDTH * Math.max(0, Math.min(1, (time - picture.offset) / secondsOf(picture)));
  const y = (hz: number) => top + height * (1 - hz / picture.topHz);
  let labelledTo = 0;
  const marks = marksOn(picture, report).map(({ offset, endOffset, label, style }) => {
    const [left, width] = [x(offset), Math.max(1.5, x(endOffset) - x(offset))];
    const [middle, halfLabel] = [left + width / 2, 3.6 * label.length];
    const hasRoom = middle - halfLabel > labelledTo && (style.startsWith('burst') || width > halfLabel);
    if (hasRoom) labelledTo = middle + halfLabel;
    return html`<g class="mark ${style}"><title>${label}: ${offset.toFixed(3)} to ${endOffset.toFixed(3)} s</title>
<rect x="${left}" y="${top - 8}" width="${width}" height="6"/>
${style.startsWith('burst') && html`<rect class="box" x="${left}" y="${top}" width="${width}" height="${height}"/>`}
${hasRoom && html`<text x="${middle}" y="${top - 13}" text-anchor="middle">${label}</text>`}</g>`;
  });
  const frequencies = [0, 1000, 2000, 3000, 4000].map(
    (hz) =>
      html`<path class="tick" d="M${LEFT - 4} ${y(hz)}h4"/><text x="${LEFT - 8}" y="${y(hz) + 4}" text-anchor="end">${hz / 1000} kHz</text>`,
  );
  const times = timeTicks(picture).map(
    (time) =>
      html`<path class="tick" d="M${x(time)} ${top + height}v4"/><text x="${x(time)}" y="${top + height + 18}" text-anchor="${x(time) > WIDTH - 24 ? 'end' : 'middle'}">${time} s</text>`,
  );
  return html`<svg class="spectrogram" viewBox="0 0 ${WIDTH} ${top + height + 24}" role="img" aria-label="Spectrogram, marked with the bursts">
<image x="${LEFT}" y="${top}" width="${PLOT_WIDTH}" height="${height}" preserveAspectRatio="none" href="${bitmap(picture)}"/>
${frequencies}${times}${marks}</svg>`;
}

/** Each bit as a dot between space and mark, over the character that it belongs to. `rowCharacters` sets the scale. */
export function softBitsPlot({ softBits, text, doubtful, preambleBytes }: BurstReport, longest: number): Markup {
  if (!softBits) return html``;
  const { values, textStart, bitsPerCharacter } = softBits;
  const rowCharacters = Math.max(40, Math.min(ROW_CHARACTERS, longest));
  const [rowHeight, swing] = [84, 21];
  const cell = PLOT_WIDTH / rowCharacters;
  const characters = Math.ceil(values.length / bitsPerCharacter);
  const rows = Math.ceil(characters / rowCharacters);
  const left = (character: number) => LEFT + cell * (character % rowCharacters);
  const middle = (character: number) => rowHeight * Math.floor(character / rowCharacters) + 33;
  const firstOfText = textStart / bitsPerCharacter;

  const dots = values.map((value, bit) => {
    const character = (bit + 0.5) / bitsPerCharacter;
    return html`M${left(character)} ${middle(character) - swing * Math.max(-1.45, Math.min(1.45, value))}h0`;
  });
  const axes = Array.from({ length: rows }, (_, row) => {
    const y = middle(row * rowCharacters);
    const width = cell * Math.min(rowCharacters, characters - row * rowCharacters);
    return html`<rect class="field" x="${LEFT}" y="${y - 32}" width="${width}" height="64"/><path class="tick" d="M${LEFT} ${y}h${width}"/>
<text x="${LEFT - 8}" y="${y - swing + 4}" text-anchor="end">mark</text><text x="${LEFT - 8}" y="${y + swing + 4}" text-anchor="end">space</text>`;
  });
  const letters = [...text].map((letter, place) => {
    const at = firstOfText + place;
    return html`${doubtful.includes(place) && html`<rect class="doubt" x="${left(at)}" y="${middle(at) - 32}" width="${cell}" height="82"/>`}<text class="letter" x="${left(at) + cell / 2}" y="${middle(at) + 46}">${letter}</text>`;
  });
  const preamble = firstOfText - preambleBytes;
  const caption =
    preambleBytes >= 6 &&
    html`<text x="${left(preamble + preambleBytes / 2)}" y="${middle(preamble) + 46}" text-anchor="middle">preamble</text>`;
  const borders = [preamble, firstOfText, firstOfText + text.length]
    .filter((at) => at > 0 && at < characters)
    .map((at) => html`<path class="tick" d="M${left(at)} ${middle(at) - 32}v64"/>`);
  return html`<svg class="bits" viewBox="0 0 ${WIDTH} ${rows * rowHeight}" role="img" aria-label="Soft bits">${axes}${borders}${caption}${letters}<path class="dots" d="${dots}"/></svg>`;
}

const ECHO_RANGE_DB = 50;

/** The level at each delay after the direct sound, as bars that rise from the foot of the scale. */
export function echoPlot({ levelsDb, floorDb }: NonNullable<EchoReport['profile']>, lengthMs: number): Markup {
  const [top, height] = [22, 150];
  const spanMs = [25, 50, 100, 250, 500].find((ms) => ms > 1.2 * lengthMs) ?? 1000;
  const topDb = Math.max(0, 10 * Math.ceil(Math.max(...levelsDb) / 10));
  const x = (ms: number) => LEFT + 6 + ((PLOT_WIDTH - 6) * ms) / spanMs;
  const y = (db: number) => top + height * Math.min(1, (topDb - db) / ECHO_RANGE_DB);
  const bar = (db: number, ms: number) => html`M${x(ms)} ${top + height}V${y(db)}`;
  const width = Math.min(6, (0.75 * PLOT_WIDTH) / spanMs);
  const levels = [0, 10, 20, 30, 40, 50].map(
    (down) =>
      html`<path class="tick" d="M${LEFT - 4} ${y(topDb - down)}h4"/><text x="${LEFT - 8}" y="${y(topDb - down) + 4}" text-anchor="end">${topDb - down} dB</text>`,
  );
  const delays = [0, 1, 2, 3, 4, 5].map((step) => {
    const ms = (step * spanMs) / 5;
    return html`<path class="tick" d="M${x(ms)} ${top + height}v4"/><text x="${x(ms)}" y="${top + height + 18}" text-anchor="${step === 5 ? 'end' : 'middle'}">${ms} ms</text>`;
  });
  return html`<svg class="echo" viewBox="0 0 ${WIDTH} ${top + height + 24}" role="img" aria-label="The level of the echo at each delay">
<rect class="field" x="${LEFT}" y="${top}" width="${PLOT_WIDTH}" height="${height}"/>${levels}${delays}
<path class="late" stroke-width="${width}" d="${levelsDb.slice(0, spanMs).map(bar)}"/><path class="direct" d="${bar(0, 0)}"/>
<text x="${x(0) - 4}" y="${y(0) - 7}">direct sound</text><path class="floor" d="M${LEFT} ${y(floorDb)}h${PLOT_WIDTH}"/></svg>`;
}
