// Says why no header was decoded.

import type { Span } from '../core/lab.js';
import { parseHeader } from '../same/header.js';
import { BIT_SECONDS } from './burst.js';
import { mostAlike } from './checks-text.js';
import { findDamage, typical } from './damage.js';
import { describeEcho, describeSpeed } from './format.js';
import { round } from './numbers.js';
import { COMMON_RATES_HZ } from './rates.js';
import type { BurstReport, Cause, EchoReport, Framing } from './report.js';
import { secondsOf } from './survey.js';

/** The decoder follows a clock this far off without fail, and often one that is 5% off. */
const MAX_SPEED_ERROR = 0.045;
/** An encoder that rounds its bits to whole samples parts their rate from its tones by less than this. */
const MAX_UNLOCKED_ERROR = 0.025;
/** Below this, noise alone can spoil a burst. */
const CLEAN_SINAD_DB = 6;
/** A weaker echo than this is not what stopped the decoder. */
const HARMFUL_ECHO_DB = -10;
export const MIN_HEADER_SECONDS = 0.7;
const SILENCE_DBFS = -80;

const FRAMING_CAUSES: Partial<Record<Framing, Cause>> = {
  'start-stop': {
    code: 'start-stop-bits',
    text: 'Each character has start and stop bits, as on a serial line. SAME has none: the encoder must send 8 bits a character, back to back.',
  },
  'msb-first': {
    code: 'bit-order',
    text: 'The bit order is reversed: each character is sent most significant bit (MSB) first. The encoder must send the least significant bit first.',
  },
  inverted: {
    code: 'inverted',
    text: 'Mark and space are swapped: a 1 must be 2083.3 Hz and a 0 must be 1562.5 Hz. Check the encoder, or the sideband that the receiver is set to.',
  },
};

const DISTORTION_REMEDY =
  'A lossy codec at a low bit rate does this, as can a telephone line, noise reduction, or an echo that is too strong or unsteady to measure. Use a copy from before it was compressed, or record again as WAV or FLAC.';

const UNREADABLE: Cause = {
  code: 'distortion',
  text: `There is sound on the SAME tones, in the rhythm of a header, but it is too distorted to read. ${DISTORTION_REMEDY}`,
};

/** Whether `count` of these stretches, in a row, have the length and the spacing of a header's bursts. */
function hasHeaderRhythm(spans: Span[], count: number): boolean {
  const long = spans
    .filter((span) => secondsOf(span) > MIN_HEADER_SECONDS && secondsOf(span) < 4.6)
    .sort((a, b) => a.offset - b.offset);
  const follows = (span: Span, before: Span) =>
    Math.abs(secondsOf(span) / secondsOf(before) - 1) < 0.2 && Math.abs(span.offset - before.endOffset - 1.4) < 0.8;
  let run = 0;
  return long.some((span, i) => {
    run = i > 0 && follows(span, long[i - 1] as Span) ? run + 1 : 1;
    return run >= count;
  });
}

export const isOffSpeed = (bursts: BurstReport[]): boolean =>
  Math.abs(typical(bursts, 'baud') * BIT_SECONDS - 1) > MAX_SPEED_ERROR;

/** What two of the bursts say, if that is a header. */
function agreedHeader(bursts: BurstReport[]): string | undefined {
  const texts = bursts.map(({ text }) => text);
  return texts.find((text, i) => parseHeader(text) && texts.indexOf(text) < i);
}

/** A wrong clock moves the bit rate and the tones alike. If only one has moved, the encoder is at fault. */
function wrongModem(bursts: BurstReport[]): Cause | undefined {
  const [baud, markHz, spaceHz] = [typical(bursts, 'baud'), typical(bursts, 'markHz'), typical(bursts, 'spaceHz')];
  const tones = ((markHz + spaceHz) * BIT_SECONDS) / 7;
  const [isRateOff, areTonesOff] = [isOffSpeed(bursts), Math.abs(tones - 1) > MAX_SPEED_ERROR];
  const isApart = Math.abs((baud * BIT_SECONDS) / tones - 1) > MAX_UNLOCKED_ERROR;
  if (bursts.length < 2 || !isApart || !(isRateOff || areTonesOff) || typical(bursts, 'sinadDb') < CLEAN_SINAD_DB)
    return undefined;
  const header = agreedHeader(bursts);
  const found = isRateOff
    ? `Wrong bit rate: the encoder sends ${baud.toFixed(1)} baud, ${describeSpeed(baud * BIT_SECONDS)}. Each bit must last 1.92 ms, which is 520.83 baud.`
    : `Wrong tones: mark is at ${markHz.toFixed(0)} Hz and space at ${spaceHz.toFixed(0)} Hz. They must be at 2083.3 and 1562.5 Hz: check the encoder, or the tuning of a sideband receiver.`;
  const apart = `The ${isRateOff ? 'tones are' : 'bit rate is'} not off by as much, so no other sample rate would mend it.`;
  return {
    code: isRateOff ? 'wrong-bit-rate' : 'wrong-tones',
    text: `${found} ${apart}${header ? ` The header is ${header}` : ''}`,
    ...(header && { header }),
  };
}

function wrongRate(bursts: BurstReport[], sampleRateHz: number): Cause {
  const speed = typical(bursts, 'baud') * BIT_SECONDS;
  const exactHz = sampleRateHz / speed;
  const commonHz = COMMON_RATES_HZ.find((hz) => Math.abs(hz / exactHz - 1) < 0.012);
  const rateHz = commonHz ?? Math.round(exactHz);
  const header = agreedHeader(bursts);
  const off = Math.abs(speed - 1) < 0.25 ? describeSpeed(speed) : `at ${round(speed, 3)} times their proper speed`;
  return {
    code: 'wrong-sample-rate',
    text:
      `Wrong ${commonHz ? 'sample rate' : 'speed or sample rate'}: the bursts play ${off}, and are SAME at ${rateHz} Hz, not ${sampleRateHz} Hz. ` +
      (header ? `At that rate the header is ${header} ` : '') +
      `For raw audio, give --rate ${rateHz}. For a file, \`sox IN OUT speed ${round(1 / speed, 4)}\` corrects it.`,
    sampleRateHz: rateHz,
    ...(header && { header }),
  };
}

/** What the path or the recorder did, if that is enough to explain the failure. */
function damageCause(bursts: BurstReport[], echo: EchoReport | null): Cause | undefined {
  const sinadDb = typical(bursts, 'sinadDb');
  if (echo && echo.levelDb > HARMFUL_ECHO_DB) {
    return {
      code: 'echo',
      text: `An echo runs the bits into one another: it is ${describeEcho(echo)}. Record by cable, or with the microphone close to the loudspeaker, and check that the audio is not being played twice.`,
    };
  }
  if (findDamage(bursts, null)?.kind === 'distortion') {
    return {
      code: 'distortion',
      text: `The bursts were distorted on their way here: they are ${typical(bursts, 'snrDb')} dB over the noise in the gaps, but their SINAD is only ${sinadDb} dB. ${DISTORTION_REMEDY}`,
    };
  }
  if (sinadDb >= CLEAN_SINAD_DB) return undefined;
  return {
    code: 'noise',
    text: `The bursts are too damaged by noise or distortion, at a SINAD of ${sinadDb} dB. Improve the reception, and check the levels.`,
  };
}

export interface Evidence {
  bursts: BurstReport[];
  echo: EchoReport | null;
  whistleHz: number | undefined;
  /** Sound on the SAME tones, just before or within the message, that could not be read as a burst. */
  unread: Span[];
}

/** For one message. The encoder is blamed only for what can be read with certainty. */
export function messageCause({ bursts, echo, whistleHz, unread }: Evidence, sampleRateHz: number): Cause {
  if (whistleHz) {
    return {
      code: 'whistle',
      text: `A steady tone near ${whistleHz} Hz sounds through the bursts. Look for another carrier near the station's, or for feedback.`,
    };
  }
  const framed = bursts.filter(({ kind }) => kind !== 'unknown');
  const headers = bursts.filter(({ kind }) => kind === 'header');
  if (!framed.length) {
    return {
      code: 'not-same',
      text: 'There is data on the SAME tones, but no ZCZC or NNNN in it. The start of each burst may be cut off, or it is another protocol.',
    };
  }
  const framingCause = (headers.length ? headers : framed).map(({ framing }) => FRAMING_CAUSES[framing]).find(Boolean);
  if (framingCause) return framingCause;
  const modemCause = wrongModem(framed);
  if (modemCause) return modemCause;
  if (isOffSpeed(framed)) return wrongRate(framed, sampleRateHz);
  const clear = headers.filter(({ doubtful }) => !doubtful.length);
  const isHeaderLost = headers.length < 2 && hasHeaderRhythm([...headers, ...unread], 2);
  // A lone burst fails for being alone, unless the damage is bad enough to have hidden the others.
  const mayBeDamage =
    headers.length < 2 ? isHeaderLost || typical(bursts, 'sinadDb') < CLEAN_SINAD_DB : clear.length < 2;
  const damage = mayBeDamage && damageCause(bursts, echo);
  if (damage) return damage;
  if (isHeaderLost) return UNREADABLE;
  if (!headers.length) {
    return {
      code: 'eom-only',
      text: 'There is an end of message with no header before it. The recording may have started late.',
    };
  }
  if (headers.length === 1) {
    return {
      code: 'one-burst',
      text: 'Only one burst of the header is there, and a decoder needs two that match (47 CFR 11.33(a)(10)). Record from before the first burst, or check that the encoder sends all three.',
    };
  }
  if (headers.filter(({ heard, preambleBytes }) => heard || preambleBytes >= 4).length < 2) {
    return {
      code: 'no-preamble',
      text: 'The bursts have little or no preamble, so a decoder cannot find them. Each must start with 16 bytes of 0xAB: check the encoder, and key the transmitter earlier.',
    };
  }
  if (clear.some(({ text }) => !parseHeader(text)) && headers.filter(({ text }) => parseHeader(text)).length < 2) {
    return {
      code: 'bad-header',
      text: 'The text is cut short, or is not of the form ZCZC-ORG-EEE-PSSCCC+TTTT-JJJHHMM-LLLLLLLL-. Check what the encoder was given.',
    };
  }
  if (mostAlike(headers) > 1) {
    return (
      damageCause(bursts, echo) ?? {
        code: 'noise',
        text: 'The header bursts read alike, but the decoder was not sure enough of them, or they lie too far apart to be one message. Improve the reception, and check the gaps.',
      }
    );
  }
  return {
    code: 'bursts-differ',
    text: 'No two header bursts agree well enough to trust. Look for dropouts in the recording, or an encoder that changes the text between bursts.',
  };
}

/** For a recording with no bursts. */
export function emptyCause(peakDbfs: number, hasTone: boolean, unread: Span[][]): Cause {
  if (peakDbfs < SILENCE_DBFS) {
    return { code: 'silence', text: 'The recording is silent. Check the input that was recorded, and its level.' };
  }
  if (unread.some((spans) => hasHeaderRhythm(spans, 3))) return UNREADABLE;
  if (hasTone) {
    return {
      code: 'tone-only',
      text: 'There is an attention signal but no SAME bursts. The recording may have started late, or the bursts were cut out.',
    };
  }
  return {
    code: 'no-signal',
    text: 'There are no SAME bursts at this sample rate or any other that was tried. It holds no alert, or one too far under the noise.',
  };
}
