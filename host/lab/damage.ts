// What the path and the recorder did to a message, and which checks that leaves no way to judge.

import { quantile } from './numbers.js';
import type { BurstReport, Check, EchoReport } from './report.js';

/** Above this, bursts are read without trouble. */
const SOUND_SINAD_DB = 15;
/** Below this, a burst's edges and bytes can no longer be counted on. */
const HEAVY_SINAD_DB = 10;
const HEAVY_ECHO_DB = -6;
/** A copy this late starts together with the next burst. */
const HEAVY_ECHO_MS = 950;
/** Below this, noise alone hides whole bursts. */
const LOST_SINAD_DB = -1;
/** Noise is there between the bursts too. Damage that stands this far over it came with the signal. */
const OVER_NOISE_DB = 8;

export interface Damage {
  kind: 'echo' | 'whistle' | 'distortion' | 'noise';
  isHeavy: boolean;
}

/** Of the header bursts, if there are any: an end of message repeats itself too much to show its damage. */
export function typical(bursts: BurstReport[], field: 'baud' | 'markHz' | 'spaceHz' | 'sinadDb' | 'snrDb'): number {
  const headers = bursts.filter(({ kind }) => kind === 'header');
  return quantile(
    (headers.length ? headers : bursts).map((burst) => burst[field]),
    0.5,
  );
}

/** Whether it is one copy, and not a room. */
export const isSingle = ({ strongestMs, lengthMs }: EchoReport): boolean => lengthMs - strongestMs < 10;

export function findDamage(bursts: BurstReport[], echo: EchoReport | null, whistleHz?: number): Damage | undefined {
  if (whistleHz) return { kind: 'whistle', isHeavy: true };
  const sinadDb = typical(bursts, 'sinadDb');
  const isHeavy = sinadDb < HEAVY_SINAD_DB;
  if (echo)
    return { kind: 'echo', isHeavy: isHeavy || echo.levelDb > HEAVY_ECHO_DB || echo.strongestMs > HEAVY_ECHO_MS };
  const isDistorted = sinadDb < SOUND_SINAD_DB && typical(bursts, 'snrDb') > sinadDb + OVER_NOISE_DB;
  if (isDistorted) return { kind: 'distortion', isHeavy };
  return sinadDb < LOST_SINAD_DB ? { kind: 'noise', isHeavy } : undefined;
}

const RATES = /^(baud|mark|space)$/;
const SPOILT_BY_CLIPPING = /^(attention-distortion|spurious)$/;
const SPOILT = /^(attention-distortion|spurious|headers-same)$/;
const SPOILT_IF_HEAVY = /^(framing|preamble|attention|(header|eom)-(bursts|gaps)|pause-.*)$/;

/** Makes a failure `unknown`, and says what may have caused it. */
export const excuse = (check: Check, cause: Damage['kind'] | 'clipping'): Check =>
  check.result === 'fail'
    ? { ...check, result: 'unknown', measured: `${check.measured}, which may be due to the ${cause}` }
    : check;

/** A failure that the damage could have caused is not held against the encoder. `isOffRate`: its bit rate is wrong. */
export function allowFor(damage: Damage | undefined, checks: Check[], isOffRate: boolean): Check[] {
  const isClipped = checks.some(({ id, result }) => id === 'clipping' && result === 'fail');
  return checks.map((each) => {
    if (isClipped && SPOILT_BY_CLIPPING.test(each.id)) return excuse(each, 'clipping');
    const { id } = each;
    const isSpoilt = (RATES.test(id) && !isOffRate) || SPOILT.test(id) || (damage?.isHeavy && SPOILT_IF_HEAVY.test(id));
    return damage && isSpoilt ? excuse(each, damage.kind) : each;
  });
}
