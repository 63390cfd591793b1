// The words above and below a preview's map: what keeps the alert off phones, and the texts that they would show.

import { asText, shorten } from './drawing.js';
import { describeText, type PhoneText } from './phones.js';

/** Drawn from a height that was given, down to `bottom`. */
export interface Panel {
  svg: string;
  bottom: number;
}

const TONES = {
  bad: { fill: '#fde5e3', ink: '#8f0f19' },
  caution: { fill: '#fdefcd', ink: '#5f3b00' },
  plain: { fill: '#e6e9ee', ink: '#1a1a1a' },
};
const [FONT_PX, LINE_PX, PADDING_PX, GAP_PX] = [14, 19, 10, 10];
/** More than the longest broadcast holds. */
const MAX_CHARACTERS = 1500;
const MAX_TEXTS = 6;

/** SVG does not wrap text, and the reader's font is not known, so these are the widths in a wide one. */
const widthOf = (text: string): number =>
  FONT_PX *
  [...text].reduce(
    (sum, letter) => sum + (/[ .,:;'ijlt]/.test(letter) ? 0.35 : /[a-z\d]/.test(letter) ? 0.62 : 0.78),
    0,
  );

function wrap(text: string, widthPx: number): string[] {
  const longestWord = new RegExp(`\\S{1,${Math.floor(widthPx / FONT_PX / 0.8)}}\\s*`, 'gu');
  return shorten(text, MAX_CHARACTERS)
    .split(/\s*\n\s*/)
    .flatMap((paragraph) => {
      const lines = [''];
      for (const word of paragraph.match(longestWord) ?? []) {
        if (widthOf(lines.at(-1) + word.trimEnd()) > widthPx) lines.push('');
        lines[lines.length - 1] += word;
      }
      return lines;
    });
}

/** `top` is that of the first line. */
export function paragraph(text: string, left: number, top: number, widthPx: number, style = ''): Panel {
  const lines = wrap(text, widthPx);
  const spans = lines.map(
    (line, index) => `<tspan x="${left}" y="${top + index * LINE_PX + 14}">${asText(line)}</tspan>`,
  );
  return {
    svg: `<text font-size="${FONT_PX}" ${style}>${spans.join('')}</text>`,
    bottom: top + lines.length * LINE_PX,
  };
}

export function banners(
  notices: [tone: keyof typeof TONES, text: string][],
  left: number,
  top: number,
  widthPx: number,
): Panel {
  let bottom = top;
  const drawn = notices.map(([tone, text]) => {
    const [y, { fill, ink }] = [bottom, TONES[tone]];
    const words = paragraph(text, left + PADDING_PX + 4, y + 7, widthPx - 3 * PADDING_PX, `fill="${ink}"`);
    const height = words.bottom + 7 - y;
    bottom += height + 6;
    return `<rect x="${left}" y="${y}" width="${widthPx}" height="${height}" fill="${fill}"/><rect x="${left}" y="${y}" width="4" height="${height}" fill="${ink}"/>${words.svg}`;
  });
  return { svg: drawn.join('\n'), bottom };
}

/** Two to a row, so that a language's long and short texts stand side by side. */
export function textCards(texts: readonly PhoneText[], left: number, top: number, widthPx: number): Panel {
  const cardPx = (widthPx - GAP_PX) / 2;
  let [rowTop, bottom] = [top, top];
  const cards = texts.slice(0, MAX_TEXTS).map((each, index) => {
    if (index % 2 === 0) rowTop = bottom;
    const x = left + (index % 2) * (cardPx + GAP_PX);
    const [inside, insidePx] = [x + PADDING_PX, cardPx - 2 * PADDING_PX];
    const heading = paragraph(
      each.heading ?? 'Would not be shown',
      inside,
      rowTop + 26,
      insidePx,
      'font-weight="bold"',
    );
    const words = paragraph(each.text, inside, heading.bottom, insidePx);
    const height = words.bottom + PADDING_PX - rowTop;
    bottom = Math.max(bottom, rowTop + height + GAP_PX);
    return `<g aria-label="${asText(shorten(each.text, MAX_CHARACTERS))}"><rect x="${x}" y="${rowTop}" width="${cardPx}" height="${height}" rx="8" fill="#f6f7f9" stroke="#aab"/>
<text x="${inside}" y="${rowTop + 19}" fill="#555">${asText(describeText(each))}</text>${heading.svg}${words.svg}</g>`;
  });
  return { svg: cards.join('\n'), bottom };
}
