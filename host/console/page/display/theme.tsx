// Each kind of alert has a symbol and words as well as a color (RQMT-0200; the proposal's Appendix B).

import type { WeaClass } from '../../../wea/classes.js';
import type { Words } from '../shared/words.js';

// Strokes on a square of 48. The outline tells the severity, and what is inside it the urgency.
const RING = 'M24 4a20 20 0 1 0 .01 0z';
const OUTLINES = { extreme: 'M16 4h16l12 12v16L32 44H16L4 32V16z', severe: 'M24 3 46 43H2z' };
const MARKS = { immediate: 'M24 16v12m0 6v1', expected: 'M19 21h10L19 36h10z' };
const SYMBOLS: Partial<Record<WeaClass['category'], string>> = {
  national: 'm24 4 6 13.5 14.5 1.5-11 10 3.2 14.5L24 36l-12.7 7.5L14.5 29l-11-10L18 17.5z',
  amber: 'M24 6a9 9 0 1 0 .01 0zM7 43c0-9 7-14 17-14s17 5 17 14z',
  publicSafety: `${RING}M24 14v1m0 7v12`,
  localTest: 'M6 6h36v36H6zm9 18 7 7 12-14',
  monthlyTest: 'M6 10h36v32H6zm0 10h36M15 4v10M33 4v10M17 31l5 5 9-10',
  exercise: 'M24 3 45 24 24 45 3 24zm-7 21h14',
  operator: 'M5 7h38v26H22L12 43V33H5z',
};

export function KindSymbol({ category, severity, urgency }: Pick<WeaClass, 'category' | 'severity' | 'urgency'>) {
  return (
    <svg class="symbol" viewBox="0 0 48 48" aria-hidden="true">
      <path d={severity && urgency ? OUTLINES[severity] + MARKS[urgency] : SYMBOLS[category]} />
    </svg>
  );
}

/** What the class's name leaves unsaid. */
export function qualifierOf({ category, severity, urgency }: WeaClass, words: Words): string | undefined {
  if (severity && urgency) return `${words.severity[severity]} · ${words.urgency[urgency]}`;
  return ['localTest', 'monthlyTest', 'exercise'].includes(category) ? words.onlyTest : undefined;
}
