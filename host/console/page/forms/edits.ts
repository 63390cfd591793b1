// Unsaved changes to a text, in a form that can be kept without the text's secrets and made again to a newer text.

import { diff3Merge } from 'node-diff3';

/** A line, or only its hash. */
type Line = string | number;

export interface Edits {
  /** The hash of each line of the text that was edited. */
  base: number[];
  lines: Line[];
}

export interface Merged {
  text: string;
  /** Where both sides changed the same lines. */
  clashes: Record<'mine' | 'theirs', string[]>[];
}

/** FNV-1a. */
const hashOf = (line: Line): number =>
  typeof line === 'number'
    ? line
    : [...line].reduce((hash, letter) => Math.imul(hash ^ (letter.codePointAt(0) ?? 0), 0x0100_0193), 0x811c_9dc5 | 0);

/** Of the lines that `text` shares with `base`, those that `isSecret` picks are reduced to their hashes. */
export function editsOf(base: string, text: string, isSecret: (line: string) => boolean = () => false): Edits {
  const old = new Set(base.split('\n'));
  return {
    base: base.split('\n').map(hashOf),
    lines: text.split('\n').map((line) => (old.has(line) && isSecret(line) ? hashOf(line) : line)),
  };
}

/** Whether the lines that `base` has only once now stand in another order. */
function hasMoved(hashes: number[], base: number[]): boolean {
  const isOnly = (hash: number, within: number[]) => within.indexOf(hash) === within.lastIndexOf(hash);
  const places = hashes
    .filter((hash) => isOnly(hash, hashes) && isOnly(hash, base) && base.includes(hash))
    .map((hash) => base.indexOf(hash));
  return places.some((place, at) => place < (places[at - 1] ?? 0));
}

function splitBefore(hashes: number[], isStart: (hash: number) => boolean): number[][] {
  const starts = hashes.flatMap((hash, at) => (at === 0 || isStart(hash) ? at : []));
  return starts.map((start, at) => hashes.slice(start, starts[at + 1]));
}

/** A three-way merge by lines. At a clash it takes the side that is named. */
export function merged({ base, lines }: Edits, newer: string, side: 'mine' | 'theirs' = 'mine'): Merged {
  const theirs = newer.split('\n');
  const known = new Map(
    [...lines, ...theirs].flatMap((line) => (typeof line === 'string' ? [[hashOf(line), line]] : [])),
  );
  // A secret line that the newer text has dropped cannot be brought back.
  const textOf = (hashes: number[]): string[] => hashes.flatMap((hash) => known.get(hash) ?? []);
  const keysOf = (hashes: number[]) => textOf(hashes).flatMap((line) => /^\s*([\w-]+)\s*=/.exec(line)?.[1] ?? []);
  const opensTable = (hashes: number[]) => /^\s*\[/.test(textOf(hashes).find((line) => /^\s*[^\s#]/.test(line)) ?? '');
  const hasTable = (hashes: number[]) => textOf(hashes).some((line) => /^\s*\[/.test(line));
  const clashes: Merged['clashes'] = [];

  function settle(mine: number[], old: number[], other: number[]): number[] {
    if (`${mine}` === `${other}` || `${other}` === `${old}`) return mine;
    if (`${mine}` === `${old}`) return other;
    // Changes to neighboring lines are no clash, and nor are two additions at one spot.
    const isEachInPlace = old.length > 1 && mine.length === old.length && other.length === old.length;
    if (isEachInPlace && ![mine, old, other].some(hasTable))
      return old.flatMap((line, at) => settle(mine.slice(at, at + 1), [line], other.slice(at, at + 1)));
    if (!old.length && opensTable(mine)) return [...other, ...mine];
    const areKeysApart = !keysOf(mine).some((key) => keysOf(other).includes(key));
    if (!old.length && (opensTable(other) || (areKeysApart && !hasTable(mine)))) return [...mine, ...other];
    clashes.push({ mine: textOf(mine), theirs: textOf(other) });
    return side === 'mine' ? mine : other;
  }

  const sides = [lines.map(hashOf), base, theirs.map(hashOf)];
  // Tables share many lines, so once they have moved, a change to a line could land in the wrong one. They then go whole.
  const isByTable = sides.some((each) => hasMoved(each, base));
  const [a = [], o = [], b = []] = sides.map((each) =>
    isByTable ? splitBefore(each, (hash) => hasTable([hash])).map(String) : each.map(String),
  );
  const hashesIn = (parts: string[]) => parts.flatMap((part) => part.split(',').map(Number));
  const hashes = diff3Merge(a, o, b).flatMap(({ ok = [], conflict }) =>
    conflict ? settle(hashesIn(conflict.a), hashesIn(conflict.o), hashesIn(conflict.b)) : hashesIn(ok),
  );
  return { text: textOf(hashes).join('\n'), clashes };
}
