// The wording that the text and the HTML page share. Nothing here is escaped for either.

import { BIT_SECONDS } from './burst.js';
import { isSingle, typical } from './damage.js';
import type { AttentionReport, BurstReport, Check, EchoReport, Framing, LabReport, MessageReport } from './report.js';

export const FRAMINGS: Record<Framing, string> = {
  same: '8 bits, lowest first',
  'msb-first': 'highest bit first',
  'start-stop': 'start and stop bits',
  inverted: 'mark and space swapped',
  unknown: 'unreadable',
};

export const RESULTS: Record<Check['result'], string> = { pass: 'pass', fail: 'FAIL', unknown: 'unknown' };
export const OURS_NOTE = "This limit or its tolerance is Tocsin's own, because the rule gives none.";
export const SNR_NOTE =
  'SNR counts only noise. SINAD counts noise and distortion. Effective SNR, which tocsin decode prints, counts all that hinders the decoder.';
export const SCOPE_NOTE =
  'A recording shows the encoder together with the radio path and the recorder. This report is not a certification.';

const MAX_BYTES_SHOWN = 8;
const MIN_SPEED_ERROR = 0.005;

export function hex(bytes: number[]): string {
  const shown = bytes.slice(0, MAX_BYTES_SHOWN).map((byte) => byte.toString(16).toUpperCase().padStart(2, '0'));
  return shown.join(' ') + (bytes.length > MAX_BYTES_SHOWN ? ` and ${bytes.length - MAX_BYTES_SHOWN} more` : '');
}

/** The least and the greatest, or one figure if they look the same. */
export function range(values: number[], digits: number): string {
  return [...new Set([Math.min(...values), Math.max(...values)].map((value) => value.toFixed(digits)))].join(' to ');
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** One character for each, so that places in the text still count. None can steer a terminal or reorder a page. */
export const visible = (text: string): string => text.replace(/[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu, '·');

/** H1, H2, H3, E1 and so on. */
export function burstLabel(burst: BurstReport, all: BurstReport[]): string {
  const number = all.filter(({ kind }) => kind === burst.kind).indexOf(burst) + 1;
  return `${{ header: 'H', eom: 'E', unknown: '?' }[burst.kind]}${number}`;
}

export const BURST_COLUMNS: { name: string; unit: string; cell(burst: BurstReport): string }[] = [
  { name: 'Start', unit: 's', cell: ({ offset }) => offset.toFixed(3) },
  { name: 'Gap', unit: 's', cell: ({ gapSeconds }) => gapSeconds?.toFixed(3) ?? '-' },
  { name: 'Rate', unit: 'baud', cell: ({ baud }) => baud.toFixed(2) },
  { name: 'Mark', unit: 'Hz', cell: ({ markHz }) => markHz.toFixed(1) },
  { name: 'Space', unit: 'Hz', cell: ({ spaceHz }) => spaceHz.toFixed(1) },
  { name: 'Mark', unit: 'dBFS', cell: ({ markDbfs }) => markDbfs.toFixed(1) },
  { name: 'Space', unit: 'dBFS', cell: ({ spaceDbfs }) => spaceDbfs.toFixed(1) },
  { name: 'SNR', unit: 'dB', cell: ({ snrDb }) => snrDb.toFixed(1) },
  { name: 'SINAD', unit: 'dB', cell: ({ sinadDb }) => sinadDb.toFixed(1) },
  { name: 'Effective', unit: 'SNR dB', cell: ({ effectiveSnrDb }) => effectiveSnrDb?.toFixed(1) ?? '-' },
  { name: 'Preamble', unit: 'bytes', cell: ({ preambleBytes }) => String(preambleBytes) },
  { name: 'Leading', unit: 'hex', cell: ({ leadingBytes }) => hex(leadingBytes) || '-' },
  { name: 'Trailing', unit: 'hex', cell: ({ trailingBytes }) => hex(trailingBytes) || '-' },
];

export function describeRecording({ sampleRateHz, channelCount, offset, endOffset }: LabReport): string {
  const span = `${offset ? `${offset.toFixed(2)} to ` : ''}${endOffset.toFixed(2)} s`;
  return `${span}, ${sampleRateHz} Hz, ${counted(channelCount, 'channel')}`;
}

export const isUnended = ({ header, bursts }: MessageReport): boolean =>
  header !== null && !bursts.some(({ kind }) => kind === 'eom');

/** A message whose recording stops before its end has not failed, and has not passed either. */
export function resultOf(message: MessageReport): Check['result'] {
  if (message.header === null || message.checks.some(({ result }) => result === 'fail')) return 'fail';
  return isUnended(message) ? 'unknown' : 'pass';
}

/** It names what the path and the recorder did, since they and not the encoder explain many of the checks. */
export function describeOutcome({ decoded, messages }: LabReport): string {
  if (!decoded) return 'No header decodes.';
  const count = messages.filter(({ header }) => header !== null).length;
  const rest = messages.length - count;
  const [echo] = messages.flatMap((each) => each.echo ?? []).sort((a, b) => b.levelDb - a.levelDb);
  const isClipped = messages.some(({ checks }) =>
    checks.some(({ id, result }) => id === 'clipping' && result === 'fail'),
  );
  const whistleHz = messages.find((each) => each.whistleHz)?.whistleHz;
  const sentences = [
    `${counted(count, 'message')} decoded${rest ? `, and ${rest} not` : ''}.`,
    messages.some(isUnended) && `${messages.length > 1 ? 'Not every one has an' : 'It has no'} end of message.`,
    echo && `There is an echo, ${describeEcho(echo)}. Checks that it hides are marked unknown.`,
    whistleHz && `A whistle near ${whistleHz} Hz sounds through the bursts, and bends their figures.`,
    isClipped && 'The audio has been clipped.',
  ];
  return sentences.filter(Boolean).join(' ');
}

export function describeClipping(message: Pick<MessageReport, 'clippedPercent' | 'clippingSign'>): string {
  const { clippedPercent, clippingSign } = message;
  const about = `about ${Number(clippedPercent.toPrecision(2))}% of samples`;
  if (!clippingSign) return 'no sign of clipping';
  return {
    'flat-tops': `${clippedPercent}% of samples clipped`,
    distortion: `${about} clipped, to judge by the distortion`,
    'full-scale': `${about} clipped, to judge by the audio's peaks`,
    'crowded-peaks': `${about} held down by clipping or a limiter`,
  }[clippingSign];
}

/** Channels count from 1 here, as people count them. */
export function describePlace(
  { offset, endOffset, channel, channels }: MessageReport,
  { channelCount }: LabReport,
): string {
  const span = `${offset.toFixed(2)} to ${endOffset.toFixed(2)} s`;
  if (channelCount === 1) return span;
  const others = channels.filter((other) => other !== channel).map((other) => other + 1);
  return `${span}, channel ${channel + 1}${others.length ? ` (also on ${others.join(', ')})` : ''}`;
}

export function describeValidation({ validation }: MessageReport): string {
  return validation === 'matched' ? 'two bursts match' : 'recovered by combining its bursts';
}

export function describeEcho(echo: EchoReport): string {
  const { levelDb, strongestMs, lengthMs } = echo;
  const level = `${Math.abs(levelDb).toFixed(1)} dB ${levelDb > 0 ? 'over' : 'under'} the direct sound`;
  const strongest = strongestMs ? `strongest at ${strongestMs} ms and ` : '';
  return `${level}, ${isSingle(echo) ? `${strongestMs} ms late` : `${strongest}lasting at least ${lengthMs} ms`}`;
}

/** `speed` is 1 for a recording that plays at the right speed. */
export const describeSpeed = (speed: number): string =>
  `${(100 * Math.abs(speed - 1)).toFixed(1)}% ${speed > 1 ? 'fast' : 'slow'}`;

/** The bit rate and both tones are off together, as from a tape or a wrong sample rate. */
function wrongSpeed({ bursts, checks }: MessageReport): string | null {
  const speed = typical(bursts, 'baud') * BIT_SECONDS;
  if (Math.abs(speed - 1) < MIN_SPEED_ERROR || !bursts.some(({ tonesLocked }) => tonesLocked)) return null;
  // The recorder's clock would have moved the attention signal too.
  const isSender = checks.some(({ id, result }) => id === 'attention-frequency' && result === 'pass');
  return `${describeSpeed(speed)}, tones and bits alike: the sender's clock ${isSender ? '' : "or the recorder's "}is off`;
}

export function describeTone({ tone, offset, seconds, tones }: AttentionReport): string {
  const each = tones.map(
    ({ frequencyHz, levelDbfs }) => `${frequencyHz.toFixed(2)} Hz at ${levelDbfs.toFixed(1)} dBFS`,
  );
  return `${tone === 'eas' ? 'two-tone' : 'weather radio'}, ${seconds.toFixed(2)} s from ${offset.toFixed(2)} s: ${each.join(', ')}`;
}

/** What a message holds besides its bursts, as pairs of a name and a value. */
export function messageFacts(message: MessageReport): [string, string][] {
  const { attention, audio, bursts, echo, effectiveSnrDb, peakDbfs } = message;
  const locked = bursts.filter(({ tonesLocked }) => tonesLocked).length;
  const known = (name: string, value: string | null | false): [string, string][] => (value ? [[name, value]] : []);
  return [
    ...known('Effective SNR', typeof effectiveSnrDb === 'number' && `${effectiveSnrDb.toFixed(1)} dB`),
    ['Tones', `${2 * locked >= bursts.length ? '' : 'not '}locked to the bit clock`],
    ...known('Speed', wrongSpeed(message)),
    ...known('Echo', echo && describeEcho(echo)),
    ['Attention', attention ? describeTone(attention) : 'none'],
    ['Audio', audio ? `${audio.seconds.toFixed(1)} s from ${audio.offset.toFixed(2)} s` : 'none'],
    ['Peak', `${peakDbfs.toFixed(1)} dBFS, ${describeClipping(message)}`],
  ];
}

export function tally(checks: Check[]): string {
  const count = (result: Check['result']) => checks.filter((each) => each.result === result).length;
  return `${count('pass')} pass, ${count('fail')} fail, ${count('unknown')} unknown`;
}
