// Results for programs to read, one a line, and messages for people on standard error.

import type { HeardEvent, Output, Source } from './listen.js';

export const FORMATS = ['text', 'explain', 'json', 'multimon'] as const;
export type Format = (typeof FORMATS)[number];

/** A burst with errors, or a file's name, may hold characters that a terminal would obey. */
export function printable(text: string): string {
  return text.replace(/[^ -~\xa0-\uffff]/g, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** Erases a progress bar, if one is showing. */
export const ERASE_LINE = '\r\x1b[K';

export function tell(message: string): void {
  process.stderr.write(`${process.stderr.isTTY ? ERASE_LINE : ''}tocsin: ${printable(message)}\n`);
}

/** Reports a fault that leaves the rest of the work worth doing. */
export function fail(message: string): void {
  tell(message);
  process.exitCode ||= 1;
}

const round = (value: number, digits: number) => Number(value.toFixed(digits));

function toJson(event: HeardEvent, { input, startSeconds }: Source): string {
  return JSON.stringify({
    ...event,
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

/** Prints the line that `toLine` makes of each wanted event. */
export function printLines(bursts: boolean, toLine: (event: HeardEvent, source: Source) => string | undefined): Output {
  return {
    open: (source) => ({
      hear(reports) {
        for (const { event, wanted } of reports) {
          const line = (event.type === 'burst' ? bursts : wanted) && toLine(event, source);
          if (line) process.stdout.write(`${line}\n`);
        }
      },
    }),
  };
}

export function printer(format: keyof typeof LINES, bursts: boolean): Output {
  return printLines(bursts, LINES[format]);
}
