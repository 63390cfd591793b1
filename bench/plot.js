// A line chart of percentages, as a self-contained SVG.

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [720, 380, 64, 24, 64, 52];
const STYLES = [
  ['#b3261e', 'none'],
  ['#b3261e', '6 4'],
  ['#37474f', 'none'],
  ['#37474f', '6 4'],
];

/** `series` maps each name to its percentages, one for each of `xs`. */
export function percentChart({ title, xLabel, yLabel, xs, series }) {
  const x = (value) => (LEFT + ((value - xs[0]) / (xs.at(-1) - xs[0])) * (WIDTH - LEFT - RIGHT)).toFixed(1);
  const y = (percent) => (HEIGHT - BOTTOM - (percent / 100) * (HEIGHT - TOP - BOTTOM)).toFixed(1);
  const text = (at, words, anchor = 'middle') => `<text ${at} text-anchor="${anchor}">${words}</text>`;
  const parts = [
    `<title>${title}</title><rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    text(`x="${LEFT}" y="24" font-size="15" font-weight="bold"`, title, 'start'),
    text(`x="${(LEFT + WIDTH - RIGHT) / 2}" y="${HEIGHT - 12}"`, xLabel),
    text(`transform="translate(18 ${y(50)}) rotate(-90)"`, yLabel),
    ...xs.map((value) => text(`x="${x(value)}" y="${HEIGHT - BOTTOM + 18}"`, value)),
  ];
  for (const percent of [0, 25, 50, 75, 90, 100]) {
    parts.push(`<path d="M${LEFT} ${y(percent)}H${WIDTH - RIGHT}" stroke="${percent === 90 ? '#999' : '#e3e3e3'}"/>`);
    parts.push(text(`x="${LEFT - 8}" y="${y(percent)}" dy="4"`, `${percent}%`, 'end'));
  }
  for (const [i, [name, percents]] of Object.entries(series).entries()) {
    const [colour, dashes] = STYLES[i];
    const stroke = `fill="none" stroke="${colour}" stroke-width="2" stroke-dasharray="${dashes}"`;
    parts.push(`<polyline points="${percents.map((percent, n) => `${x(xs[n])},${y(percent)}`).join(' ')}" ${stroke}/>`);
    parts.push(
      `<path d="M${LEFT + 200 * i} 44h28" ${stroke}/>`,
      text(`x="${LEFT + 200 * i + 34}" y="48"`, name, 'start'),
    );
  }
  const frame = `viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13" role="img"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${frame}>\n${parts.join('\n')}\n</svg>\n`;
}

/** The x above which at least 90% succeed, between the rows on each side. */
export function ninetyPercentAt(xs, percents) {
  const below = percents.findLastIndex((percent) => percent < 90);
  if (below < 0 || below === xs.length - 1) return below < 0 ? `${xs[0]} or less` : `over ${xs.at(-1)}`;
  const share = (90 - percents[below]) / (percents[below + 1] - percents[below]);
  return (xs[below] + share * (xs[below + 1] - xs[below])).toFixed(1);
}
