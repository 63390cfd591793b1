// Messages for people, on standard error. It imports nothing, since every command's start waits for it.

/** Erases a progress bar, if one is showing. */
export const ERASE_LINE = '\r\x1b[K';

/** Controls, line separators, and the marks that turn text around. */
const UNSAFE = /[^ -~\xa0-\u2027\u202f-\u2065\u206a-\uffff]/g;

/** A burst with errors, an alert or a file's name may hold characters that a terminal would obey. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (mark) => {
    const hex = mark.charCodeAt(0).toString(16).padStart(2, '0');
    return hex.length > 2 ? `\\u${hex}` : `\\x${hex}`;
  });
}

export const joinLines = (text: string): string => text.replace(/\s+/g, (gap) => (/[\r\n\t]/.test(gap) ? ' ' : gap));

export function tell(message: string): void {
  process.stderr.write(`${process.stderr.isTTY ? ERASE_LINE : ''}tocsin: ${printable(joinLines(message))}\n`);
}

/** Reports a fault that leaves the rest of the work worth doing. */
export function fail(message: string): void {
  tell(message);
  process.exitCode ||= 1;
}
