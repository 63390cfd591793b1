// Results for a person: each header as sent, and under it what it means and how well it was heard.

import { megahertz } from '../../devices/sdr/megahertz.js';
import { explainHeader } from '../../same/explain.js';
import { parseHeader } from '../../same/header.js';
import { printable, tell } from '../tell.js';
import { formatClock } from './clock.js';
import type { HeardEvent } from './heard.js';
import type { Output, Source } from './listen.js';
import { printLines } from './print.js';
import { whenSent } from './year.js';

const TONES = { eas: 'EAS attention signal', nwr: 'Weather radio alarm tone' };

function indented(paragraph: string): string {
  const width = Math.max(40, Math.min(process.stdout.columns || 100, 100)) - 2;
  return paragraph.replace(new RegExp(`(.{1,${width}})(?: +|$)`, 'g'), '  $1\n').trimEnd();
}

function meaning(event: { header: string }, source: Source): string {
  const header = parseHeader(event.header);
  if (!header) return 'Its fields cannot be read.';
  const { timeZone } = new Intl.DateTimeFormat().resolvedOptions();
  return explainHeader(header, {
    now: whenSent(header, source, new Date()),
    timeZone: timeZone === 'Etc/Unknown' ? 'UTC' : timeZone,
  }).text;
}

function describe(event: HeardEvent, source: Source, nameFiles: boolean): string {
  const where =
    `at ${formatClock(source.startSeconds + event.offset)}` +
    (nameFiles ? ` in ${printable(source.input.label)}` : '') +
    (event.frequency
      ? ` on ${megahertz(event.frequency)}`
      : source.channelCount > 1
        ? ` on channel ${event.channel}`
        : '');
  if (event.type === 'tone' && !source.stream) return `  ${TONES[event.tone]} ${where}.`;
  if (event.type === 'tone')
    return `  ${TONES[event.tone]} ${where}, for ${(event.endOffset - event.offset).toFixed(1)} s.`;
  if (event.type === 'eom') return `NNNN\n  End of message ${where}.`;
  if (!('snrDb' in event)) {
    if (event.type === 'burst') return `burst: ${printable(event.text)}  (${where})`;
    const how = event.validation === 'matched' ? '' : ', recovered from damaged copies';
    return [printable(event.header), indented(meaning(event, source)), `  From the board ${where}${how}.`].join('\n');
  }
  const snr = `effective SNR ${Math.round(event.snrDb)} dB`;
  if (event.type === 'burst') return `burst: ${printable(event.text)}  (${where}, ${snr})`;
  const percent = (Math.floor(event.confidence * 1000) / 10).toFixed(1);
  const how = event.validation === 'matched' ? 'two bursts matched' : `recovered from damaged bursts, ${percent}% sure`;
  return [event.header, indented(meaning(event, source)), indented(`Heard ${where}: ${how}, ${snr}.`)].join('\n');
}

export function explainer(bursts: boolean, nameFiles: boolean): Output {
  const lines = printLines(bursts, (event, source) => describe(event, source, nameFiles));
  return {
    open(source) {
      const listener = lines.open(source);
      let shown = false;
      let filtered = false;
      return {
        hear(reports, channels) {
          listener.hear(reports, channels);
          for (const { event, wanted } of reports) {
            if (event.type !== 'header') continue;
            shown ||= wanted;
            filtered ||= !wanted;
          }
        },
        end(seconds) {
          if (filtered && !shown) tell(`${source.input.label}: No alert passed the filter in ${formatClock(seconds)}.`);
        },
      };
    },
  };
}
