// A header is reported as soon as two bursts match, and both may hold one error. This watches the burst that follows.

import type { BurstEvent, HeaderEvent } from '../../core/events.js';
import { parseHeader, type SameHeader } from '../../same/header.js';
import { CLEAN_DB } from '../alert.js';

const MAX_GAP_SECONDS = 2.5;
/** More would be another header. */
const MAX_DIFFERENCES = 4;
const MIN_CONFIDENCE = 0.99;
/** A third burst must be as clean as the poorer of the pair, to within this. */
const MARGIN_DB = 1;

export class ThirdBurst<Heard> {
  #bursts: BurstEvent[] = [];
  #expected: { match: HeaderEvent; heard: Heard; leastDb: number } | undefined;

  reset(): void {
    this.#bursts = [];
    this.#expected = undefined;
  }

  expect(match: HeaderEvent, heard: Heard): void {
    const pair = this.#bursts.filter(({ endOffset }) => endOffset > match.offset);
    const leastDb = Math.min(CLEAN_DB, ...pair.map(({ snrDb }) => snrDb - MARGIN_DB));
    this.#expected = match.validation === 'matched' && pair.length === 2 ? { match, heard, leastDb } : undefined;
  }

  /** Give it every burst. Returns a clear one that contradicts the match before it. */
  take(burst: BurstEvent): { heard: Heard; third: SameHeader } | undefined {
    const expected = this.#expected;
    this.#expected = undefined;
    this.#bursts = [...this.#bursts.slice(-2), burst];
    if (!expected || burst.offset - expected.match.endOffset > MAX_GAP_SECONDS) return undefined;
    const { match, heard, leastDb } = expected;
    const third = parseHeader(burst.text);
    if (third?.text.length !== match.header.length || burst.confidence < MIN_CONFIDENCE || burst.snrDb < leastDb)
      return undefined;
    const differences = [...third.text].filter((character, at) => character !== match.header[at]).length;
    return differences > 0 && differences <= MAX_DIFFERENCES ? { heard, third } : undefined;
  }
}
