// Results for programs to read, one a line.

import { printable } from '../tell.js';
import type { HeardEvent } from './heard.js';
import type { Output, Source } from './listen.js';

export const FORMATS = ['text', 'explain', 'json', 'multimon', 'csv'] as const;
export type Format = (typeof FORMATS)[number];

const round = (value: number, digits: number) => Number(value.toFixed(digits));

function toJson(event: HeardEvent, { input, startSeconds }: Source): string {
  return JSON.stringify({
    ...event,
    // `tocsin analyze` has a `snrDb` that counts noise alone, and gives this measure under the longer name.
    effectiveSnrDb: 'snrDb' in event ? event.snrDb : undefined,
    offset: round(startSeconds + event.offset, 3),
    endOffset: round(startSeconds + event.endOffset, 3),
    file: input.name,
  });
}

function toText(event: HeardEvent, messagePrefix: string, burstPrefix: string): string | undefined {
  if (event.type === 'tone') return undefined;
  if (event.type === 'burst') return burstPrefix + printable(event.text);
  return messagePrefix + (event.type === 'header' ? event.header : 'NNNN');
}

const LINES = {
  text: (event: HeardEvent) => toText(event, '', 'burst: '),
  multimon: (event: HeardEvent) => toText(event, 'EAS: ', 'EAS (part): '),
  json: toJson,
};

export type LineFormat = keyof typeof LINES;

const writeOut = (text: string): void => void process.stdout.write(text);

/** Prints the line that `toLine` makes of each wanted event. */
export function printLines(
  bursts: boolean,
  toLine: (event: HeardEvent, source: Source) => string | undefined,
  write = writeOut,
): Required<Pick<Output, 'open'>> {
  return {
    open: (source) => ({
      hear(reports) {
        for (const { event, wanted } of reports) {
          const line = (event.type === 'burst' ? bursts : wanted) && toLine(event, source);
          if (line) write(`${line}\n`);
        }
      },
    }),
  };
}

export function printer(format: LineFormat, bursts: boolean, write = writeOut): Output {
  return printLines(bursts, LINES[format], write);
}
