// The report as plain text.

import {
  BURST_COLUMNS,
  burstLabel,
  describeOutcome,
  describePlace,
  describeRecording,
  describeTone,
  describeValidation,
  messageFacts,
  OURS_NOTE,
  RESULTS,
  SCOPE_NOTE,
  SNR_NOTE,
  tally,
  visible,
} from './format.js';
import type { BurstReport, LabReport, MessageReport } from './report.js';

export function table(rows: string[][], align: 'padStart' | 'padEnd'): string[] {
  const width = (column: number) => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows.map((row) => `  ${row.map((cell, column) => cell[align](width(column))).join('  ')}`.trimEnd());
}

function burstText(burst: BurstReport, label: string): string[] {
  const line = `  ${label}  ${burst.text || '(no text)'}`;
  if (!burst.doubtful.length) return [line];
  const carets = [...burst.text].map((_, place) => (burst.doubtful.includes(place) ? '^' : ' ')).join('');
  return [line, `  ${' '.repeat(label.length)}  ${carets.trimEnd()} doubtful`];
}

function messageLines(message: MessageReport, index: number, report: LabReport): string[] {
  const { header, cause, bursts, checks } = message;
  const measures = bursts.map((burst) => [burstLabel(burst, bursts), ...BURST_COLUMNS.map(({ cell }) => cell(burst))]);
  const headings = [
    ['', ...BURST_COLUMNS.map(({ name }) => name)],
    ['', ...BURST_COLUMNS.map(({ unit }) => unit)],
  ];
  const results = checks.map(({ result, name, measured, limit, limitFrom, clause }) => [
    RESULTS[result],
    name,
    clause ?? '-',
    `${measured} (limit: ${limit}${limitFrom === 'tocsin' ? ' *' : ''})`,
  ]);
  const outcome = header ? `  Decoded, ${describeValidation(message)}: ${header}` : `  Not decoded. ${cause?.text}`;
  return [
    '',
    `Message ${index + 1}: ${describePlace(message, report)}`,
    ...(cause && cause.text === report.cause?.text ? [] : [outcome]),
    '',
    ...bursts.flatMap((burst) => burstText(burst, burstLabel(burst, bursts))),
    '',
    ...table([...headings, ...measures], 'padStart'),
    '',
    ...table(messageFacts(message), 'padEnd'),
    '',
    `  Limits of 47 CFR: ${tally(checks)}`,
    ...table(results, 'padEnd'),
  ];
}

/** Lines that each end in a newline, with nothing in them that could steer a terminal. */
export const toLines = (lines: string[]): string => lines.map((line) => `${visible(line)}\n`).join('');

function failureLine({ checks }: MessageReport, index: number): string[] {
  const names = checks.filter(({ result }) => result === 'fail').map(({ name }) => name);
  return names.length ? [`Message ${index + 1} is outside the limits: ${names.join(', ')}.`] : [];
}

export function renderLabText(report: LabReport): string {
  const { file, note, cause, messages, otherTones, notJudged } = report;
  const lines = [
    `${file ?? 'Recording'}: ${describeRecording(report)}`,
    ...(note ? [note] : []),
    describeOutcome(report),
    ...(cause ? [`Likely cause: ${cause.text}`] : []),
    ...messages.flatMap(failureLine),
    ...otherTones.map((tone) => `Attention signal with no header: ${describeTone(tone)}`),
    ...messages.flatMap((message, index) => messageLines(message, index, report)),
  ];
  if (messages.length) {
    lines.push('', `* ${OURS_NOTE}`, SNR_NOTE, 'No recording can show:');
    lines.push(
      ...table(
        notJudged.map(({ clause, limit }) => [clause, limit]),
        'padEnd',
      ),
      SCOPE_NOTE,
    );
  }
  return toLines(lines);
}
