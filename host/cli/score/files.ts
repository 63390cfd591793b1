// The files of a run: its results as JSON, from which it can resume, as CSV and as a page.

import { accessSync, constants, existsSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { z } from 'zod';
import { TocsinError } from '../../errors.js';
import { renderScorePage } from '../../lab/score/page.js';
import { type CaseResult, type Settings, SUITE_NAMES, SWEEPS, type Sweep } from '../../lab/score/results.js';
import { summarize } from '../../lab/score/threshold.js';
import { csvLine } from '../../store/csv.js';
import { writeText } from '../output-file.js';

/** All that decides a case's result. A run resumes only from one whose subject is the same. */
export type Subject = Record<string, unknown> & { decoder: string };

export interface Paths {
  resume?: string;
  csv?: string;
  html?: string;
}

const count = z.int().min(0);
const SAVED = z.object({
  version: z.literal(1),
  subject: z.record(z.string(), z.unknown()),
  results: z.array(
    z.object({
      suite: z.enum(SUITE_NAMES),
      case: z.string(),
      sent: count,
      right: count,
      wrong: count,
      seconds: z.number(),
      sweep: z.enum(Object.keys(SWEEPS) as Sweep[]).optional(),
      value: z.number().optional(),
      pass: z.boolean().optional(),
      tocsin: z.object({ right: count, wrong: count }),
    }),
  ),
});

/** The first case may take minutes, and a mistyped folder should not wait for it. */
export function checkFolders({ resume, csv, html }: Paths): void {
  for (const path of [resume, csv, html].filter((each) => each !== undefined)) {
    try {
      accessSync(existsSync(path) ? path : dirname(path), constants.W_OK);
    } catch {
      throw new TocsinError(`Cannot write ${path}. Check its folder, or choose another.`);
    }
  }
}

/** Empty if there is no such file yet. */
export function readResults(path: string, subject: Subject): CaseResult[] {
  if (!existsSync(path)) return [];
  let saved: z.output<typeof SAVED>;
  try {
    const bytes = readFileSync(path);
    const text = new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8').decode(
      bytes,
    );
    if (!text.trim()) return [];
    saved = SAVED.parse(JSON.parse(text));
  } catch {
    throw new TocsinError(`${path} does not hold the results of tocsin score. Give --resume another name.`);
  }
  const shown = (value: unknown) => JSON.stringify(value) ?? 'not given';
  const names = Object.keys({ ...saved.subject, ...subject });
  const changed = names.find((name) => shown(saved.subject[name]) !== shown(subject[name]));
  if (!changed) return saved.results;
  throw new TocsinError(
    `${path} is from another run, in which "${changed}" was ${shown(saved.subject[changed])}. ` +
      'Repeat that command, or give --resume another name.',
  );
}

const COLUMNS = ['suite', 'case', 'sent', 'right', 'wrong', 'seconds', 'sweep', 'value', 'pass'] as const;

function toCsv(results: CaseResult[]): string {
  // A spreadsheet would take a case such as "-3 dB" for a formula, so it is marked as text. `value` has the number.
  const rows = results.map((each) => [...COLUMNS.map((column) => each[column]), each.tocsin.right, each.tocsin.wrong]);
  return [[...COLUMNS, 'tocsinRight', 'tocsinWrong'], ...rows].map(csvLine).join('');
}

export interface Score {
  subject: Subject;
  settings: Settings;
  /** Those of this run so far, and those that it found in the file. */
  results: CaseResult[];
  earlier: CaseResult[];
  isFinished: boolean;
}

/** Called after each case, so that a run that is stopped leaves all that it had found. */
export function writeFiles({ resume, csv, html }: Paths, score: Score): void {
  const { subject, settings, results, earlier, isFinished } = score;
  if (resume) {
    const all = [...new Set([...earlier, ...results])];
    writeText(resume, `${JSON.stringify({ version: 1, subject, summaries: summarize(all), results: all }, null, 2)}\n`);
  }
  if (csv) writeText(csv, toCsv(results));
  if (html) writeText(html, renderScorePage(subject.decoder, settings, results, isFinished));
}
