// A script as it is read out, and what to leave out of it when there is not time for all.

import { type Part, type Passage, passagesOf, type ScriptLine } from '../cap/script.js';
import { ELLIPSIS } from '../cap/shorten.js';
import type { Dictionary } from './dictionary.js';
import { spokenForm } from './form.js';

export type Reading = (Passage | 'pause')[];

/** About what a voice reads in the second that a pause takes. */
const PAUSE_LENGTH = 18;
/** What the public must do goes last, and the sentence that names the alert not at all. */
const FIRST_TO_GO: Part[] = ['description', 'sender', 'places', 'instruction'];
/** Where a passage may end, from the best. A number is many words, and half of one is another number. */
const ENDINGS = [/(?<![AP]\.M)[.!?;](?= )/g, /[,:](?= )/g, /\S(?= )/g];
/** How much more than it must a cut may take, to end in a better place. */
const MAX_RETREAT_LENGTH = 200;

/** In characters, which stand in for time. */
export const lengthOf = (reading: readonly ScriptLine[]): number =>
  reading.reduce((sum, each) => sum + (each === 'pause' ? PAUSE_LENGTH : each.text.length + 1), 0);

export const textOf = (reading: Reading): string =>
  reading.map((each) => (each === 'pause' ? ELLIPSIS : each.text)).join(' ');

/** The places between the first and the last are a part of their own. */
function splitPlaces(passage: Passage): Passage[] {
  const [first = '', ...others] = passage.part === 'opening' ? passage.text.split(/(?<=;) /) : [];
  const last = others.pop();
  if (!last || !others.length) return [passage];
  return [
    { ...passage, text: first },
    { ...passage, text: others.join(' '), part: 'places' },
    { ...passage, text: last },
  ];
}

const onePauseAtATime = (reading: Reading): Reading =>
  reading.filter((each, index) => each !== 'pause' || reading[index - 1] !== 'pause');

export function readingOf(script: readonly ScriptLine[], dictionary?: Dictionary): Reading {
  return onePauseAtATime(
    passagesOf(script).flatMap((each): Reading => {
      if (each === 'pause') return [each];
      const text = spokenForm(each.text, each.language, dictionary);
      return text ? splitPlaces({ ...each, text }) : [];
    }),
  );
}

function startOf(text: string, length: number): string {
  for (const ending of ENDINGS) {
    const last = [...text.slice(0, Math.max(length + 1, 0)).matchAll(ending)].at(-1);
    const end = last ? last.index + 1 : 0;
    if (length - end <= MAX_RETREAT_LENGTH) return text.slice(0, end);
  }
  return '';
}

/** No longer than `length`, unless the opening sentence is. A pause marks each cut (ECIG 3.5.4). */
export function shortenReading(whole: Reading, length: number): Reading {
  let reading = whole;
  for (const part of FIRST_TO_GO) {
    while (lengthOf(reading) > length) {
      const index = reading.findLastIndex((each) => each !== 'pause' && each.part === part);
      const passage = reading[index];
      if (!passage || passage === 'pause') break;
      const excess = lengthOf(reading) - length + (reading[index + 1] === 'pause' ? 0 : PAUSE_LENGTH);
      const text = startOf(passage.text, passage.text.length - excess);
      reading = onePauseAtATime(reading.toSpliced(index, 1, ...(text ? [{ ...passage, text }] : []), 'pause'));
    }
  }
  return reading;
}
