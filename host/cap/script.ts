// What speech reads (ECIG 3.5.4), still as it is written. The journal stores it, so its shape can only grow.

import { collapse } from './shorten.js';

/** `places` is never stored: it is split from the opening sentence when that is read. */
export type Part = 'opening' | 'places' | 'sender' | 'description' | 'instruction';

export interface Passage {
  language: string;
  text: string;
  part: Part;
}

interface Stretch {
  language: string;
  text: string;
  /** Where in the text each part starts. Release 0.1.0 stored none. */
  starts?: [part: Part, index: number][];
}

/** A stretch of speech in one voice, or the one-second pause that stands for `***`. */
export type ScriptLine = Stretch | 'pause';

/** Neighbors in one language become one line, which a voice reads in one run. */
export function joinPassages(passages: readonly (Passage | 'pause')[]): ScriptLine[] {
  const lines: ScriptLine[] = [];
  for (const each of passages) {
    const last = lines.at(-1);
    if (each === 'pause') lines.push(each);
    else if (last && last !== 'pause' && last.language === each.language) {
      last.starts?.push([each.part, last.text.length + 1]);
      last.text += ` ${each.text}`;
    } else lines.push({ language: each.language, text: each.text, starts: [[each.part, 0]] });
  }
  return lines;
}

/** A line with no parts may hold instructions anywhere, so all of it counts as such. */
export function passagesOf(script: readonly ScriptLine[]): (Passage | 'pause')[] {
  return script.flatMap((line): (Passage | 'pause')[] => {
    if (line === 'pause') return [line];
    const { language, text, starts = [['instruction', 0]] } = line;
    return starts.map(([part, at], index) => ({ language, part, text: text.slice(at, starts[index + 1]?.[1]).trim() }));
  });
}

/** Lone asterisks are the bullets of weather bulletins; one before a digit may be a key to press. */
export function scriptOf(passages: readonly Passage[]): ScriptLine[] {
  return joinPassages(
    passages.flatMap((passage) =>
      passage.text.split(/\*{3,}/).flatMap((piece, index) => {
        const text = collapse(piece.replace(/\.{3}(?= \* )/g, '.').replace(/\*(?!\d)/g, ' '));
        return [...(index ? ['pause' as const] : []), ...(text ? [{ ...passage, text }] : [])];
      }),
    ),
  );
}
