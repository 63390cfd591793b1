// Why the station's service ended, in words for its card. The system's journal is lost at power-off, so the card cannot
// just point to it.

import { outputOf } from './program.js';

/** By systemd's SERVICE_RESULT. */
const RESULTS: Record<string, string> = {
  watchdog: 'It hung, or all of its audio stopped, so the watchdog ended it. Check the sound card or the dongle.',
  timeout: 'It took too long to start or to stop. Check the card and the power supply.',
  'oom-kill': 'The machine ran out of memory. Use fewer monitors, or stop other programs.',
  signal: 'It was killed.',
  'core-dump': 'It crashed.',
};
const OWN_ERROR = /^tocsin: (?!warning)/;
const MAX_LINES = 12;

/** `log` is what the service printed. */
export function reasonFor(result: string, log: string): string {
  // The steps before and after the station print here too, and may give its error again.
  const beforeRollBack = log.replace(/^NOT IN USE.*/ms, '').trim();
  const lines = [...new Set(beforeRollBack.split('\n'))].filter((line) => !/^Line \d+ is safe/.test(line));
  const start = result === 'exit-code' ? lines.findIndex((line) => OWN_ERROR.test(line)) : -1;
  const said = start >= 0 ? lines.slice(start) : lines.filter((line) => /Error\b|FATAL|error while loading/.test(line));
  const words = said.slice(-MAX_LINES).map((line) => line.replace(OWN_ERROR, '').slice(0, 500));
  const how = RESULTS[result] ?? (words.length ? '' : `It ended (${result}) and gave no reason.`);
  return [how, ...words].join('\n').trim();
}

export function whyItEnded(result = '', invocationId = ''): string {
  outputOf('journalctl', '--sync');
  const match = `_SYSTEMD_INVOCATION_ID=${invocationId.replace(/\W/g, '')}`;
  return reasonFor(result, outputOf('journalctl', '--output=cat', '--lines=30', match));
}
