// Tocsin's part of config.txt and cmdline.txt, which a Raspberry Pi's firmware reads before Linux starts.

import type { Config } from '#host/config/schema.js';
import { headerUart, withoutSerialConsole } from '#host/config/uart.js';
import { bootLines } from './hardware.js';

const BEGIN = '# BEGIN tocsin: rewritten at boot from tocsin.toml';
const END = '# END tocsin';
const BLOCK = new RegExp(`^${BEGIN}\\r?\\n(?:(?!# BEGIN tocsin).*\\r?\\n)*?${END}`, 'm');

export const hasBlock = (text: string) => BLOCK.test(text);

/** config.txt with the block added or brought up to date, and every other line as it was. */
export function withBlock(text: string, config?: Config): string {
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  // [all] ends any filter before it, such as [pi4].
  const lines = [BEGIN, '[all]', 'dtparam=watchdog=on', ...(config ? bootLines(config) : []), END];
  const old = BLOCK.exec(text)?.[0];
  if (!old) return [text, ...lines, ''].join(newline);
  return old.split(/\r?\n/).join() === lines.join() ? text : text.replace(BLOCK, () => lines.join(newline));
}

/** Those of the files that are there, as the settings need them. `read` gives Latin-1, which keeps every byte. */
export function bootFiles(read: (name: string) => string | undefined, config?: Config) {
  const [configTxt, cmdline] = [read('config.txt'), read('cmdline.txt')];
  const files = configTxt === undefined ? [] : [{ name: 'config.txt', text: withBlock(configTxt, config) }];
  if (cmdline && config && headerUart(config)) files.push({ name: 'cmdline.txt', text: withoutSerialConsole(cmdline) });
  return files;
}
