// Several recordings in one table, with a row for each message.

import { typical } from './damage.js';
import { RESULTS, resultOf } from './format.js';
import { html } from './markup.js';
import { renderPage } from './page.js';
import type { LabReport, MessageReport } from './report.js';
import { table, toLines } from './text.js';

/** A file's report, or why it could not be read. */
export type FileReport = LabReport | { file: string; error: string };

const figure = (field: Parameters<typeof typical>[1], digits: number) => (message: MessageReport) =>
  typical(message.bursts, field).toFixed(digits);

const COLUMNS: [name: string, cell: (message: MessageReport) => string][] = [
  ['Start s', ({ offset }) => offset.toFixed(1)],
  ['Baud', figure('baud', 2)],
  ['Mark Hz', figure('markHz', 1)],
  ['Space Hz', figure('spaceHz', 1)],
  ['Peak dBFS', ({ peakDbfs }) => peakDbfs.toFixed(1)],
  ['SNR dB', figure('snrDb', 1)],
  ['Echo dB', ({ echo }) => echo?.levelDb.toFixed(1) ?? '-'],
  ['Unknown', ({ checks }) => String(checks.filter(({ result }) => result === 'unknown').length)],
];
const HEADINGS = ['File', 'Result', ...COLUMNS.map(([name]) => name), 'Failed checks', 'Header, or why there is none'];

function rowsOf(report: FileReport): string[][] {
  const file = report.file ?? 'Recording';
  const empty = (why: string) => [[file, RESULTS.fail, ...COLUMNS.map(() => '-'), '-', why]];
  if ('error' in report) return empty('it could not be read');
  if (!report.messages.length) return empty(report.cause?.code ?? '');
  return report.messages.map((message) => [
    file,
    RESULTS[resultOf(message)],
    ...COLUMNS.map(([, cell]) => cell(message)),
    message.checks.flatMap(({ id, result }) => (result === 'fail' ? id : [])).join(', ') || '-',
    message.header ?? message.cause?.code ?? '',
  ]);
}

export const renderComparisonText = (reports: FileReport[]): string =>
  toLines(table([HEADINGS, ...reports.flatMap(rowsOf)], 'padEnd').map((line) => line.slice(2)));

/** The folders, with their last slash, that all of the paths start with. */
function sharedFolder(paths: string[]): string {
  let folder = paths[0]?.replace(/[^/]*$/, '') ?? '';
  while (!paths.every((path) => path.startsWith(folder))) folder = folder.replace(/[^/]*\/$/, '');
  return folder;
}

export function renderComparisonHtml(reports: FileReport[]): string {
  // A page gets passed on, so it keeps only as much of each path as tells the files apart.
  const { length } = sharedFolder(reports.map(({ file }) => file ?? ''));
  const rows = reports.flatMap(rowsOf).map(([file, result, ...cells]) => {
    const verdict = html`<td class="result">${result}</td>`;
    return html`<tr class="${result?.toLowerCase()}"><td>${file?.slice(length)}</td>${verdict}${cells.map((cell) => html`<td>${cell}</td>`)}</tr>\n`;
  });
  return renderPage(
    { kind: 'Tocsin lab report', title: 'Recordings compared' },
    html`<div class="wide"><table><thead><tr>${HEADINGS.map((name) => html`<th>${name}</th>`)}</tr></thead>
<tbody>${rows}</tbody></table></div>`,
  );
}
