// The benchmark's results for people: a Markdown table that also lines up as plain text, and what it comes to.

import { type KernelResult, MONITOR_SHARE } from './measure.js';

export const COLUMNS = ['Kernel', 'Input', 'SIMD', 'Scalar', 'SIMD gain'];
/** The columns before this one hold words. */
const FIRST_FIGURE = 2;
export const UNITS_NOTE = 'Speeds are on one core, in multiples of real time (x) or millions of points a second (M/s).';

const figure = (value: number): string => value.toLocaleString('en-US');

export function cellsOf({ kernel, input, unit, simd, scalar }: KernelResult): string[] {
  const speed = (value: number | null) =>
    value === null ? 'none' : figure(value) + (unit === 'times real time' ? 'x' : ' M/s');
  return [kernel, input, speed(simd), speed(scalar), simd === null ? 'none' : (simd / scalar).toFixed(1)];
}

export function conclusions(results: KernelResult[]): string[] {
  return results.flatMap(({ kernel, simd, scalar, monitors, multimonNg }) => {
    if (multimonNg) {
      const ratio = ((simd ?? scalar) / multimonNg).toFixed(1);
      return `On the input of ${kernel}, multimon-ng runs at ${figure(multimonNg)}x: Tocsin is ${ratio} times as fast, start-up aside.`;
    }
    if (monitors === undefined) return [];
    const share = `${100 * MONITOR_SHARE}% of one core`;
    if (!monitors) return `Even one monitor would take over ${share} while it decodes an alert.`;
    return `This machine could decode ${figure(monitors)} monitor${monitors === 1 ? '' : 's'} in ${share}, with an alert on each at once.`;
  });
}

/** `title` names the machine and the engine. */
export function markdownReport(title: string, results: KernelResult[]): string {
  const rows = [COLUMNS, ...results.map(cellsOf)];
  const widths = COLUMNS.map((_, i) => Math.max(...rows.map((row) => row[i]?.length ?? 0)));
  const rule = widths.map((width, i) => (i < FIRST_FIGURE ? '' : ':').padStart(width, '-'));
  const lines = rows.toSpliced(1, 0, rule).map((row) => {
    const padded = row.map((cell, i) => cell[i < FIRST_FIGURE ? 'padEnd' : 'padStart'](widths[i] as number));
    return `| ${padded.join(' | ')} |`;
  });
  return [title, '', ...lines, '', UNITS_NOTE, ...conclusions(results), ''].join('\n');
}
