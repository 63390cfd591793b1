// Judges one message against the limits of 47 CFR 11.31 and 11.32 that a recording can show.
// A limit that does not apply to the message, such as a tone's when it has none, is left out.

import { messageLimitSeconds } from '../same/audio-cap.js';
import { parseHeader } from '../same/header.js';
import { NOMINAL_HZ } from './attention.js';
import { BIT_SECONDS } from './burst.js';
import { checkText } from './checks-text.js';
import { MAX_CLIPPED_PERCENT } from './clipping.js';
import { allowFor, type Damage, excuse, typical } from './damage.js';
import { describeClipping, FRAMINGS, hex, range } from './format.js';
import type { AttentionReport, BurstReport, Check, LabReport, MessageReport } from './report.js';
import { secondsOf } from './survey.js';
import { check, ours, rule, verdict } from './verdict.js';

export const NOT_JUDGED: LabReport['notJudged'] = [
  { clause: '11.31(c)', limit: 'That the issue time, the locations and the station ID are true' },
  { clause: '11.32(a)', limit: 'Access control, settings kept without power, and automatic time and ID' },
  { clause: '11.32(a)', limit: 'Audio and data ports, indicators, and keying each tone alone' },
  { clause: '11.32(a)(9)', limit: 'An output of +8 dBm into 600 ohms, and the guard against accidental triggering' },
  { clause: '11.32', limit: 'Working over temperature, humidity and supply voltage, and in an RF field' },
];

/** The tolerances that are ours, because the rule gives none. */
const RATE_TOLERANCE = 0.005;
const TIME_TOLERANCE_SECONDS = 0.1;
const NWR_TOLERANCE_HZ = 5;
/** A measurement this many standard errors from a limit settles it. */
const SURE_ERRORS = 3;
/** Above this, one burst's reading is believed against all the others. */
const TRUSTED_SINAD_DB = 15;
/** Below this, noise can add or hide a byte at either end of a burst. */
const COUNTING_SINAD_DB = 3;
/** A burst this near the start or end of a recording may have been cut by it. */
const CUT_SECONDS = 0.03;
/** How long after one burst's end the next would have begun, if it was sent. */
const NEXT_BURST_SECONDS = 1.4;
/** Weather radio pauses longest: for up to 3 s before its end of message, and 5 s after its tone. */
const LONGEST_PAUSE_SECONDS = 3.5;
const LONGEST_PAUSE_AFTER_NWR_SECONDS = 5.5;

/** What the checks need beyond the message's own report. */
export interface Surroundings {
  sampleRateHz: number;
  recordingSeconds: number;
  damage: Damage | undefined;
  /** Whether the noise is low enough to tell where speech starts and stops. */
  hearsSpeech: boolean;
  /** Whether clipping would have left a sign in this recording. */
  showsClipping: boolean;
  /** Where the next message starts, or the recording ends. */
  nextOffset: number;
  /** Whether what starts there is another header. */
  isHeaderNext: boolean;
  /** How long an echo prolongs each sound, or 0. */
  tailSeconds: number;
  /** The first sound in the 2 s after the last burst. */
  soundAfter: number | undefined;
  /** The strongest component outside the band, against the stronger tone, in a burst and between bursts. */
  spurious: { frequencyHz: number; levelDb: number; backgroundDb: number | undefined };
}

type UncheckedMessage = Omit<MessageReport, 'checks'>;

function checkModem({ bursts }: UncheckedMessage): Check[] {
  const rate = (
    id: string,
    name: string,
    nominal: number,
    unit: string,
    read: (burst: BurstReport) => [number, number],
  ) => {
    const readings = bursts.map(read);
    const margins = readings.map(
      ([value, error]) => (RATE_TOLERANCE * nominal - Math.abs(value - nominal)) / (error + 1e-9),
    );
    // The bursts share a sender, so one that is surely within the limit speaks for those that are too noisy to tell.
    const outside = bursts.filter((_, i) => (margins[i] as number) < -SURE_ERRORS);
    const inside = margins.filter((margin) => margin > SURE_ERRORS);
    // Noise can throw a reading further than its error says, so noisy ones must be in the majority.
    const isOutside = 2 * outside.length > bursts.length || outside.some(({ sinadDb }) => sinadDb > TRUSTED_SINAD_DB);
    const isWithin = isOutside ? false : (inside.length > 0 && !outside.length) || undefined;
    const digits = unit === 'Hz' ? 1 : 2;
    const limit = ours('11.31(a)(1)', `${nominal.toFixed(digits)} ${unit} ± ${100 * RATE_TOLERANCE}%`);
    const measured = `${range(
      readings.map(([value]) => value),
      digits,
    )} ${unit}`;
    return check(id, name, limit, isWithin === undefined ? `${measured}, too uncertain to judge` : measured, isWithin);
  };
  const framings = [...new Set(bursts.map(({ framing }) => framing))];
  const known = framings.filter((framing) => framing !== 'unknown');
  return [
    rate('baud', 'Bit rate', 1 / BIT_SECONDS, 'baud', (burst) => [burst.baud, burst.baudError]),
    rate('mark', 'Mark frequency', 4 / BIT_SECONDS, 'Hz', (burst) => [burst.markHz, burst.markErrorHz]),
    rate('space', 'Space frequency', 3 / BIT_SECONDS, 'Hz', (burst) => [burst.spaceHz, burst.spaceErrorHz]),
    check(
      'framing',
      'Characters',
      rule('11.31(a)(1)', FRAMINGS.same),
      framings.map((framing) => FRAMINGS[framing]).join('; '),
      verdict(known.map((framing) => framing === 'same')),
    ),
  ];
}

function checkBytes(message: UncheckedMessage): Check[] {
  const bursts = message.bursts.filter(({ kind }) => kind !== 'unknown');
  if (!bursts.length) return [];
  const isClear = ({ sinadDb }: BurstReport) => sinadDb >= COUNTING_SINAD_DB;
  const preambles = bursts.map((burst) => {
    const isCut = burst.offset < CUT_SECONDS && burst.preambleBytes < 16;
    return burst.preambleBytes === 16 || (isClear(burst) && !isCut ? false : undefined);
  });
  const strays = bursts.flatMap(({ leadingBytes, trailingBytes }) => [
    ...(leadingBytes.length ? [`${hex(leadingBytes)} before`] : []),
    ...(trailingBytes.length ? [`${hex(trailingBytes)} after`] : []),
  ]);
  const others = [...new Set(strays)].join('; ');
  return [
    check(
      'preamble',
      'Preamble',
      rule('11.31(c)', '16 bytes of 0xAB'),
      `${range(
        bursts.map((burst) => burst.preambleBytes),
        0,
      )} bytes`,
      verdict(preambles),
    ),
    // The rule does not speak of them. Certified encoders send some, and decoders pass over them.
    check('stray-bytes', 'Other bytes', ours(null, 'any: they do no harm'), others || 'none', true),
  ];
}

const limitSecondsOf = ({ header, bursts }: UncheckedMessage): number =>
  messageLimitSeconds(parseHeader(header ?? bursts.findLast(({ kind }) => kind === 'header')?.text ?? '')?.event ?? '');

/** For a message with no end of message: why one can no longer be expected, unless the recording stops too soon. */
function whyEomIsOverdue(message: UncheckedMessage, around: Surroundings): string | undefined {
  const { bursts, attention, audio, endOffset } = message;
  const { nextOffset, isHeaderNext, hearsSpeech, recordingSeconds } = around;
  if (isHeaderNext) return 'before the next header';
  const roomSeconds = nextOffset - (attention ?? (bursts.at(-1) as BurstReport)).endOffset;
  const pauseSeconds = attention?.tone === 'nwr' && !audio ? LONGEST_PAUSE_AFTER_NWR_SECONDS : LONGEST_PAUSE_SECONDS;
  const hasFallenSilent = hearsSpeech && nextOffset >= recordingSeconds && nextOffset - endOffset > pauseSeconds;
  const isLate = Math.max(audio?.seconds ?? 0, roomSeconds - 2 * pauseSeconds) > limitSecondsOf(message);
  return hasFallenSilent || isLate ? `in the ${roomSeconds.toFixed(0)} s that follow` : undefined;
}

function checkRepeats(message: UncheckedMessage, kind: 'header' | 'eom', around: Surroundings): Check[] {
  const { bursts } = message;
  const { recordingSeconds } = around;
  const own = bursts.filter((burst) => burst.kind === kind);
  const name = kind === 'header' ? 'Header' : 'EOM';
  const [first, last] = [own[0], own.at(-1)];
  const mayBeEarlier =
    kind === 'header'
      ? !first || first.offset < NEXT_BURST_SECONDS
      : first === bursts[0] && (first?.offset ?? 0) < NEXT_BURST_SECONDS;
  const mayBeLater = !last || (last === bursts.at(-1) && recordingSeconds - last.endOffset < NEXT_BURST_SECONDS);
  const hasHeader = bursts.some((burst) => burst.kind === 'header');
  const overdue = !first && hasHeader && whyEomIsOverdue(message, around);
  const isCut = own.length < 3 && (mayBeEarlier || mayBeLater) && !overdue;
  const count = `${own.length} ${overdue || (isCut ? 'in the recording' : '')}`.trim();
  const checks = [
    check(`${kind}-bursts`, `${name} bursts`, rule('11.31(c)', '3'), count, isCut ? undefined : own.length === 3),
  ];
  // A gap that would just hold a missing burst and its two gaps is that fault, and not another.
  const holdsLost = (burst: BurstReport) =>
    own.length < 3 && Math.abs((burst.gapSeconds ?? 0) - secondsOf(burst) - 2) <= 2 * TIME_TOLERANCE_SECONDS;
  const gaps = own.flatMap((burst) => (holdsLost(burst) ? [] : (burst.gapSeconds ?? [])));
  if (!gaps.length) return checks;
  const areRight = gaps.every((seconds) => Math.abs(seconds - 1) <= TIME_TOLERANCE_SECONDS);
  return [
    ...checks,
    check(
      `${kind}-gaps`,
      `${name} gaps`,
      ours('11.31(c)', `1 s ± ${TIME_TOLERANCE_SECONDS} s`),
      `${range(gaps, 2)} s`,
      areRight,
    ),
  ];
}

function checkPauses({ bursts, attention, audio }: UncheckedMessage, around: Surroundings): Check[] {
  const least = 1 - TIME_TOLERANCE_SECONDS;
  const limit = ours('11.31(c)', `1 s or more, less ${TIME_TOLERANCE_SECONDS} s`);
  const pause = (id: string, name: string, from: number, to: number): Check => {
    const seconds = Math.max(0, to - from);
    if (to >= around.recordingSeconds) {
      return check(
        id,
        name,
        limit,
        `${seconds.toFixed(2)} s, to the end of the recording`,
        (seconds >= least && around.hearsSpeech) || undefined,
      );
    }
    if (seconds >= least && !around.hearsSpeech) {
      return check(id, name, limit, around.tailSeconds ? 'hidden by the echo' : 'too noisy to judge', undefined);
    }
    return check(id, name, limit, `${seconds.toFixed(2)} s`, seconds >= least);
  };
  const header = bursts.findLast(({ kind }) => kind === 'header');
  const eoms = bursts.filter(({ kind }) => kind === 'eom');
  const [eom, lastEom] = [eoms[0], eoms.at(-1)];
  const checks: Check[] = [];
  if (header)
    checks.push(
      pause(
        'pause-after-header',
        'Pause after header',
        header.endOffset,
        (attention ?? audio ?? eom)?.offset ?? around.nextOffset,
      ),
    );
  if (header && eom) {
    const { endOffset } = audio ?? attention ?? header;
    const before = pause('pause-before-eom', 'Pause before EOM', endOffset, eom.offset);
    checks.push(eom.offset - endOffset + around.tailSeconds >= least ? excuse(before, 'echo') : before);
  }
  if (lastEom) {
    const after = pause(
      'pause-after-eom',
      'Pause after EOM',
      lastEom.endOffset,
      around.soundAfter ?? around.nextOffset,
    );
    // Only the first 2 s were listened to.
    const isLong =
      around.soundAfter === undefined && around.nextOffset - lastEom.endOffset > 2 && after.result === 'pass';
    checks.push(isLong ? { ...after, measured: 'over 1.9 s' } : after);
  }
  return checks;
}

function checkAttention(
  { tone, tones, seconds, endOffset }: AttentionReport,
  { recordingSeconds, tailSeconds }: Surroundings,
): Check[] {
  const frequencies = `${tones.map(({ frequencyHz }) => frequencyHz.toFixed(2)).join(' and ')} Hz`;
  const isWithin = (hz: number) =>
    tones.every(({ frequencyHz }, i) => Math.abs(frequencyHz - (NOMINAL_HZ[tone][i] as number)) <= hz);
  const lasts = (id: string, name: string, limit: ReturnType<typeof ours>, least: number, most: number) => {
    const beyondSeconds = Math.max(least - seconds, seconds - most) - TIME_TOLERANCE_SECONDS;
    const isCut = recordingSeconds - endOffset < CUT_SECONDS && seconds <= most + TIME_TOLERANCE_SECONDS;
    const length = check(id, name, limit, `${seconds.toFixed(2)} s`, isCut ? undefined : beyondSeconds <= 0);
    return beyondSeconds < tailSeconds ? excuse(length, 'echo') : length;
  };
  const slack = `± ${TIME_TOLERANCE_SECONDS} s`;
  if (tone === 'nwr') {
    return [
      check(
        'attention-frequency',
        'Weather radio tone',
        ours(null, `1050 ± ${NWR_TOLERANCE_HZ} Hz`),
        frequencies,
        isWithin(NWR_TOLERANCE_HZ),
      ),
      lasts('attention-length', 'Tone length', ours(null, `8 to 25 s ${slack}`), 8, 25),
    ];
  }
  const distortions = tones.map(({ distortionPercent }) => distortionPercent);
  return [
    check(
      'attention-frequency',
      'Attention tones',
      rule('11.32(a)(9)', '853 and 960 Hz ± 0.5 Hz'),
      frequencies,
      isWithin(0.5),
    ),
    check(
      'attention-distortion',
      'Attention distortion',
      rule('11.32(a)(9)', '5% at most'),
      `${range(distortions, 1)}%`,
      Math.max(...distortions) <= 5,
    ),
    lasts('attention-length', 'Attention length', ours('11.31(c)', `8 to 25 s ${slack}`), 8, 25),
    lasts('attention-length-encoder', 'Attention length (encoder)', ours('11.32(a)(9)', `8 s ${slack}`), 8, 8),
  ];
}

function checkAudio(message: UncheckedMessage, around: Surroundings): Check[] {
  const { bursts, attention, audio } = message;
  const { hearsSpeech, tailSeconds } = around;
  const lastHeader = bursts.findLast(({ kind }) => kind === 'header');
  const eom = bursts.find(({ kind }) => kind === 'eom');
  if (!lastHeader) return [];
  const checks: Check[] = [];
  if (audio && !attention) {
    // With no end of message, the sound may be the program that followed.
    checks.push(
      check('attention', 'Attention signal', rule('11.31(c)', 'before any audio message'), 'none', eom && false),
    );
  }
  const most = limitSecondsOf(message);
  const limit = ours('11.33(a)(9)', most === Infinity ? 'none for EAN' : `${most} s at most`);
  const seconds = audio?.seconds ?? 0;
  let measured = audio ? `${seconds.toFixed(1)} s` : 'no audio';
  let fits: boolean | undefined = seconds <= most + TIME_TOLERANCE_SECONDS;
  if (!eom) {
    const hasEnded = hearsSpeech && whyEomIsOverdue(message, around) !== undefined;
    [measured, fits] = [`${measured}, and no EOM`, fits && (most === Infinity || hasEnded || undefined)];
  } else if (!hearsSpeech) {
    const room = eom.offset - (attention ?? lastHeader).endOffset;
    [measured, fits] = [`${room.toFixed(1)} s or less`, room <= most || (fits && undefined)];
  }
  const length = check('audio-length', 'Audio length', limit, measured, fits);
  return [...checks, seconds - tailSeconds <= most ? excuse(length, 'echo') : length];
}

function checkSpurious({ spurious, sampleRateHz }: Surroundings): Check {
  const { frequencyHz, levelDb, backgroundDb } = spurious;
  const limit = rule('11.32(a)(8)', '40 dB down outside 200 to 4000 Hz');
  const result = (note: string, isWithin?: boolean) =>
    check(
      'spurious',
      'Out-of-band output',
      limit,
      `${(-levelDb).toFixed(1)} dB down at ${frequencyHz} Hz${note}`,
      isWithin,
    );
  if (levelDb > -40) {
    const isBackground = backgroundDb === undefined || backgroundDb > levelDb - 6;
    return isBackground ? result(", which may be the recording's noise") : result('', false);
  }
  // The third harmonic of mark is at 6250 Hz.
  return sampleRateHz < 16_000
    ? result(`, but the recording stops at ${Math.floor(sampleRateHz / 2)} Hz`)
    : result('', true);
}

function checkClipping(message: UncheckedMessage, { showsClipping }: Surroundings): Check {
  const { clippedPercent, clippingSign, peakDbfs } = message;
  const result = (measured: string, isWithin?: boolean) =>
    check('clipping', 'Clipping', ours(null, `${MAX_CLIPPED_PERCENT}% at most`), measured, isWithin);
  const measured = `${describeClipping(message)}, peak ${peakDbfs.toFixed(1)} dBFS`;
  if (clippedPercent > MAX_CLIPPED_PERCENT)
    return result(measured, clippingSign === 'crowded-peaks' ? undefined : false);
  if (showsClipping) return result(measured, true);
  return result(`${measured}, but the recording lacks the harmonics that would show it`);
}

export function checkMessage(message: UncheckedMessage, around: Surroundings): Check[] {
  const { attention } = message;
  const checks = [
    ...checkModem(message),
    ...checkBytes(message),
    ...checkText(message),
    ...checkRepeats(message, 'header', around),
    ...(attention ? checkAttention(attention, around) : []),
    ...checkAudio(message, around),
    ...checkRepeats(message, 'eom', around),
    ...checkPauses(message, around),
    checkSpurious(around),
    checkClipping(message, around),
  ];
  // One damaged burst may measure as anything.
  const isOffRate =
    around.damage?.kind !== 'whistle' &&
    message.bursts.length > 2 &&
    Math.abs(typical(message.bursts, 'baud') * BIT_SECONDS - 1) > RATE_TOLERANCE;
  return allowFor(around.damage, checks, isOffRate);
}
