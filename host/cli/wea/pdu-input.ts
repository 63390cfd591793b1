// Reads PDU lines from a file or a pipe, as they come.

import type { Command } from 'commander';
import { openSource } from '../../devices/open-source.js';
import { readText } from '../../devices/text-input.js';
import { TocsinError } from '../../errors.js';
import { type PduLine, PduReader } from '../../wea/lines.js';
import { drained } from '../print.js';
import { fail, tell } from '../tell.js';
import { about, nameOf } from './files.js';

/** After this many bad lines with no good one, the file is plainly of some other kind, and the rest go untold. */
const MAX_OPENING_FAULTS = 20;

export function inputFiles(files: string[], command: Command): string[] {
  if (!files.length && process.stdin.isTTY) command.error('error: Name a file of hex PDUs, or pipe them in.');
  return files.length ? [...new Set(files)] : ['-'];
}

/**
 * Gives every line to `take`, which returns why it was no good, if so. That is reported, and the next line is read.
 * `rest` runs whenever the input has nothing more for the moment.
 */
export async function readPduLines(
  file: string,
  take: (line: PduLine) => string | undefined,
  rest = (): void => {},
): Promise<void> {
  const reader = new PduReader({ wrapped: true });
  let [good, bad] = [0, 0];
  const takeAll = (lines: PduLine[]): void => {
    for (const line of lines) {
      const fault = take(line);
      if (fault === undefined) good++;
      else if (++bad <= MAX_OPENING_FAULTS || good) tell(`${nameOf(file)}, line ${line.line}: skipped. ${fault}`);
    }
    rest();
  };
  try {
    await about(file, async () => {
      await readText(openSource(file === '-' ? 0 : file), {
        onText(text) {
          takeAll(reader.push(text));
          return drained();
        },
        onPause: () => takeAll(reader.pause()),
      });
      takeAll(reader.flush());
    });
    if (!good)
      tell(
        `${nameOf(file)} holds no PDU that could be read. Give hex, one a line; for CAP, use \`tocsin wea encode\`.`,
      );
  } catch (error) {
    if (!(error instanceof TocsinError)) throw error;
    fail(error.message);
  }
}
