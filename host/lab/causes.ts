// Says why no header was decoded.

import { parseHeader } from '../same/header.js';
import { BIT_SECONDS } from './burst.js';
import { quantile, round } from './numbers.js';
import type { BurstReport, Cause, Framing } from './report.js';
import { COMMON_RATES_HZ } from './search.js';

/** The decoder follows a clock about this far off. */
const MAX_SPEED_ERROR = 0.035;
/** Below this, noise alone can spoil a burst. */
const CLEAN_SINAD_DB = 6;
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

function wrongRate(speed: number, sampleRateHz: number): Cause {
  const exactHz = sampleRateHz / speed;
  const rateHz = COMMON_RATES_HZ.find((hz) => Math.abs(hz / exactHz - 1) < 0.012) ?? Math.round(exactHz);
  return {
    code: 'wrong-sample-rate',
    text:
      `Wrong sample rate: the bursts play at ${round(speed, 3)} times their proper speed, and are SAME at ${rateHz} Hz, not ${sampleRateHz} Hz. ` +
      `For raw audio, give --rate ${rateHz}. Otherwise correct the rate that the file states, or the sender's clock.`,
    sampleRateHz: rateHz,
  };
}

/** For the bursts of one message. */
export function messageCause(bursts: BurstReport[], sampleRateHz: number): Cause {
  const median = (field: 'baud' | 'sinadDb') =>
    quantile(
      bursts.map((burst) => burst[field]),
      0.5,
    );
  const speed = median('baud') * BIT_SECONDS;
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
  const isUnheard = !bursts.some(({ heard }) => heard);
  if (isUnheard && Math.abs(speed - 1) > MAX_SPEED_ERROR) return wrongRate(speed, sampleRateHz);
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
  const sinadDb = median('sinadDb');
  if (sinadDb < CLEAN_SINAD_DB) {
    return {
      code: 'noise',
      text: `The bursts are too damaged by noise or distortion, at a SINAD of ${sinadDb} dB. Improve the reception, and check the levels.`,
    };
  }
  if (headers.filter(({ heard, preambleBytes }) => heard || preambleBytes >= 4).length < 2) {
    return {
      code: 'no-preamble',
      text: 'The bursts have little or no preamble, so a decoder cannot find them. Each must start with 16 bytes of 0xAB: check the encoder, and key the transmitter earlier.',
    };
  }
  if (headers.filter(({ text }) => parseHeader(text)).length < 2) {
    return {
      code: 'bad-header',
      text: 'The text is cut short, or is not of the form ZCZC-ORG-EEE-PSSCCC+TTTT-JJJHHMM-LLLLLLLL-. Check what the encoder was given.',
    };
  }
  return {
    code: 'bursts-differ',
    text: 'No two header bursts agree well enough to trust. Look for dropouts in the recording, or an encoder that changes the text between bursts.',
  };
}

/** For a recording with no bursts. */
export function emptyCause(peakDbfs: number, hasTone: boolean): Cause {
  if (peakDbfs < SILENCE_DBFS) {
    return { code: 'silence', text: 'The recording is silent. Check the input that was recorded, and its level.' };
  }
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
