// Which of an alert's copies airs. No I/O and no clock.

import { type Alert, CLEAN_DB, type Copy, eventOf, isImmediate, isPreparing, QUALITIES } from '../alert.js';

/** The "reasonable time" of 47 CFR 11.55(c) for a CAP copy's content, when an audio copy could air in its place. */
const CAP_CONTENT_WAIT_MS = 45_000;
/** A whole recording that is noisy waits a little for a cleaner one that is still arriving. */
const CLEANER_DB = 3;
const CLEANER_WAIT_MS = 15_000;

const rank = ({ content }: Copy): number => (content.is === 'ready' ? QUALITIES.indexOf(content.quality) : -1);
/** Among clean copies, the first heard stays first. */
const clarity = ({ snrDb = CLEAN_DB }: Copy): number => Math.min(snrDb, CLEAN_DB);

/** Sorts the best first. */
export const byQuality = (a: Copy, b: Copy): number => rank(b) - rank(a) || clarity(b) - clarity(a);

/** The copy to air now, or undefined if a better one is worth waiting for. */
export function bestCopy(alert: Alert, nowMs: number): Copy | undefined {
  const having = (is: Copy['content']['is']) => alert.copies.filter(({ content }) => content.is === is).sort(byQuality);
  const [[best], [recording]] = [having('ready'), having('recording')];
  const isWhole = best && rank(best) >= QUALITIES.indexOf('whole');
  if (isImmediate(eventOf(alert))) return isWhole ? best : (having('streaming')[0] ?? recording ?? best);
  if (best && rank(best) === QUALITIES.indexOf('own')) return best;
  // A server that has gone silent must not hold back a copy that is whole.
  const awaitsCap = isWhole ? alert.copies.some(isPreparing) : having('preparing').length > 0;
  if (awaitsCap && nowMs - alert.receivedMs < CAP_CONTENT_WAIT_MS) return undefined;
  if (!best || !recording) return best;
  const waitedMs = best.content.is === 'ready' ? Math.abs(nowMs - (best.content.readyMs ?? 0)) : 0;
  const awaitsCleaner = clarity(recording) >= clarity(best) + CLEANER_DB && waitedMs < CLEANER_WAIT_MS;
  return isWhole && !awaitsCleaner ? best : undefined;
}
