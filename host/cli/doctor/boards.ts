// The boards named in [hardware], and what a Pi's config.txt must say for them.

import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { boardsOf, isOnHeader } from '../../config/hardware.js';
import type { Config } from '../../config/schema.js';
import { type HeaderUart, headerUart, withoutSerialConsole } from '../../config/uart.js';
import type { AudioBoard } from '../../unit/boards.js';
import { about, type Finding, failed, ok, type Verdict, warning } from './finding.js';

const CONFIG_TXT = '/boot/firmware/config.txt';
const ALSA_CARDS = '/proc/asound';

/** Whether the last `gpio=` line to name each setting of `line` leaves it an output at this level. */
function bootsAt(configTxt: string, line: number, level: 'dh' | 'dl'): boolean {
  const settings = [...configTxt.matchAll(/^gpio=([\d,-]+)=([\w,]+)/gm)].flatMap(([, pins = '', values = '']) => {
    const ranges = pins.split(',').map((range) => range.split('-').map(Number));
    return ranges.some(([from = 0, to = from]) => line >= from && line <= to) ? values.split(',') : [];
  });
  const last = (pattern: RegExp) => settings.findLast((setting) => pattern.test(setting));
  return last(/^(ip|op|a\d)$/) === 'op' && last(/^d[hl]$/) === level;
}

function checkCard({ card, overlay }: AudioBoard, configTxt: string | undefined, cards: string): Verdict {
  if (existsSync(`${cards}/${card}`)) return ok(`the card ${card} is there`);
  const reason = `there is no sound card named ${card}`;
  if (overlay && !new RegExp(`^dtoverlay=${overlay}(?![\\w-])`, 'm').test(configTxt ?? '')) {
    return failed(reason, `Add dtoverlay=${overlay} to ${CONFIG_TXT}, and restart the Pi.`);
  }
  const first = overlay ? 'Power off, and check that the board is seated.' : 'Plug it in.';
  return failed(reason, `${first} If arecord -l shows it by another name, set hardware.card to that.`);
}

function checkUart({ bootLines, relayLine }: HeaderUart, configTxt: string, cmdlineFile: string): Verdict {
  if (relayLine)
    return failed(`a relay is on GPIO ${relayLine}, which this port uses`, 'Wire the relay to another pin.');
  const lines = configTxt.split(/\r?\n/);
  // Its owner may have switched it on in another way, and the ports check says whether it is there.
  if (!lines.some((line) => /^(enable_uart=1|dtparam=uart0)/.test(line))) {
    const remedy = `Add each of these as a line to ${CONFIG_TXT}, and restart the Pi: ${bootLines.join('  ')}`;
    return failed("the header's serial port is off", remedy);
  }
  const cmdline = existsSync(cmdlineFile) ? readFileSync(cmdlineFile, 'latin1') : '';
  if (withoutSerialConsole(cmdline) === cmdline) return ok("the header's serial port is on, with no login on it");
  return failed('a login uses this port', `Remove its console= word from ${cmdlineFile}, and restart the Pi.`);
}

export function checkBoards(config: Config, { configTxt = CONFIG_TXT, cards = ALSA_CARDS } = {}): Finding[] {
  const { audio, signals, activeLow } = boardsOf(config.hardware);
  const text = existsSync(configTxt) ? readFileSync(configTxt, 'latin1') : undefined;
  const findings = audio ? [about(audio.title, checkCard(audio, text, cards))] : [];
  const uart = headerUart(config);
  if (uart && text !== undefined)
    findings.push(about(uart.port, checkUart(uart, text, join(dirname(configTxt), 'cmdline.txt'))));
  // A channel that is not in use can still pull in.
  const lines = new Map([
    ...signals.filter(({ kind }) => kind === 'relay').map(({ line }) => [line, activeLow] as const),
    ...config.relay.filter(isOnHeader).map(({ line, active_low }) => [line, Boolean(active_low)] as const),
  ]);
  lines.delete(undefined);
  if (text === undefined || !lines.size) return findings;
  const lacking = [...lines].flatMap(([line, isLow]) => {
    const level = isLow ? 'dh' : 'dl';
    return bootsAt(text, Number(line), level) ? [] : `gpio=${line}=op,${level}`;
  });
  const verdict = lacking.length
    ? warning('a relay may pull in while the Pi boots', `Add each of these as a line: ${lacking.join('  ')}`)
    : ok('each relay line boots inactive');
  return [...findings, about(configTxt, verdict)];
}
