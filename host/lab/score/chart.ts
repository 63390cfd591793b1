// A line chart of the share decoded, as an SVG that can stand alone or take a page's colors.

import { html, type Markup } from '../markup.js';
import { type Point, TARGET } from './threshold.js';

const [LEFT, RIGHT, TOP, BOTTOM] = [44, 16, 30, 44];
const LETTER_WIDTH = 7;
const MAX_LABELS = 9;
const STROKES = [
  ['var(--data, #1763c6)', 'none'],
  ['var(--unknown, #8a5a00)', '6 4'],
  ['var(--soft, #5a6475)', 'none'],
  ['var(--soft, #5a6475)', '2 3'],
];

/** `curves` maps each decoder's name to its points. */
export function shareChart(axis: string, curves: Record<string, Point[]>, width = 420): Markup {
  const height = 160 + width / 4;
  const values = Object.values(curves).flatMap((points) => points.map(({ value }) => value));
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const x = (value: number) => LEFT + ((value - least) / (most - least || 1)) * (width - LEFT - RIGHT);
  const y = (share: number) => height - BOTTOM - share * (height - TOP - BOTTOM);
  const step = [1, 2, 3, 5, 10, 20].find((size) => (most - least) / size < MAX_LABELS) ?? 50;
  const first = Math.ceil(least / step);
  const ticks = Array.from({ length: Math.floor(most / step) - first + 1 }, (_, i) => (first + i) * step).map(
    (value) => html`<text x="${x(value)}" y="${y(0) + 17}" text-anchor="middle">${value}</text>`,
  );
  const rules = [0, 0.25, 0.5, 0.75, TARGET, 1].map(
    (share) =>
      html`<path d="M${LEFT} ${y(share)}H${width - RIGHT}" style="stroke: ${share === TARGET ? 'var(--soft, #999)' : 'var(--line, #e3e3e3)'}"/>
<text x="${LEFT - 6}" y="${y(share) + 4}" text-anchor="end">${100 * share}%</text>`,
  );
  let keyX = LEFT;
  const lines = Object.entries(curves).map(([name, points], i) => {
    const [color, dashes] = STROKES[i % STROKES.length] as string[];
    const stroke = html`fill="none" style="stroke: ${color}" stroke-width="2" stroke-dasharray="${dashes}"`;
    const places = points.map(({ value, right, sent }) => html`${x(value)},${y(right / sent)} `);
    const dots = places.map((place) => html`M${place}h0`);
    const left = keyX;
    keyX += 40 + LETTER_WIDTH * name.length;
    return html`<polyline points="${places}" ${stroke}/><path d="${dots}" style="stroke: ${color}" stroke-width="5" stroke-linecap="round"/>
<path d="M${left} 11h22" ${stroke}/><text x="${left + 27}" y="15">${name}</text>\n`;
  });
  return html`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="12" role="img">
<title>Headers decoded exactly, against: ${axis}</title><rect width="${width}" height="${height}" style="fill: var(--page, #fff)"/>
${rules}${ticks}<text x="${(LEFT + width - RIGHT) / 2}" y="${height - 8}" text-anchor="middle">${axis}</text>
${lines}</svg>`;
}
