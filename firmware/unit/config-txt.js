// Tocsin's part of config.txt, the file that a Raspberry Pi's firmware reads before Linux starts.

import { bootLines } from './hardware.js';

const BEGIN = '# BEGIN tocsin: rewritten at boot from tocsin.toml';
const END = '# END tocsin';
const BLOCK = new RegExp(`^${BEGIN}\\r?\\n(?:(?!# BEGIN tocsin).*\\r?\\n)*?${END}`, 'm');

/** @param {string} text */
export const hasBlock = (text) => BLOCK.test(text);

/**
 * config.txt with the block added or brought up to date, and every other line as it was.
 * @type {(text: string, config: import('./hardware.js').Config) => string}
 */
export function withBlock(text, config) {
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  // [all] ends any filter before it, such as [pi4].
  const lines = [BEGIN, '[all]', 'dtparam=watchdog=on', ...bootLines(config), END];
  const old = BLOCK.exec(text)?.[0];
  if (!old) return [text, ...lines, ''].join(newline);
  return old.split(/\r?\n/).join() === lines.join() ? text : text.replace(BLOCK, () => lines.join(newline));
}
