// Prints results. Alert text comes from outside, so nothing in it may reach a terminal as a command.

import { once } from 'node:events';
import { joinLines } from './tell.js';

const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

const oneLine = (text: string): string => joinLines(text).replace(UNSAFE, '\ufffd');

/** Prints `result` as JSON, or else `text`. */
export function print(json: boolean | undefined, result: object, text: string): void {
  const asEscape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  process.stdout.write(`${json ? JSON.stringify(result).replace(UNSAFE, asEscape) : oneLine(text)}\n`);
}

/** Waits for a slow reader, so that a long input does not pile up in memory. */
export async function drained(): Promise<void> {
  if (process.stdout.writableNeedDrain) await once(process.stdout, 'drain');
}

export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${count} ${count === 1 ? noun : plural}`;
