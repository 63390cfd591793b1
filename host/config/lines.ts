// Finds the line on which each key of a TOML file stands, since the parser does not say.

const KEY = String.raw`(?:[\w-]+|"[^"]*"|'[^']*')`;
const DOTTED = String.raw`${KEY}(?:\s*\.\s*${KEY})*`;
const HEADING = new RegExp(String.raw`^\s*(\[\[?)\s*(${DOTTED})\s*\]\]?\s*(#.*)?$`);
const ASSIGNMENT = new RegExp(String.raw`^\s*(${DOTTED})\s*=`);

const split = (dotted: string): string[] =>
  (dotted.match(new RegExp(KEY, 'g')) ?? []).map((key) => key.replace(/^["']|["']$/g, ''));

/** Gives the line, from 1, of a path or else of the nearest table that holds it. */
export function lineFinder(toml: string): (path: readonly PropertyKey[]) => number | undefined {
  const lines = new Map<string, number>();
  const counts = new Map<string, number>();
  const mark = (path: (string | number)[], line: number): void => {
    for (let length = 1; length <= path.length; length++) {
      const key = JSON.stringify(path.slice(0, length));
      if (!lines.has(key)) lines.set(key, line);
    }
  };
  let within: (string | number)[] = [];
  for (const [index, line] of toml.split('\n').entries()) {
    const [, brackets, heading] = HEADING.exec(line) ?? [];
    const assigned = ASSIGNMENT.exec(line)?.[1];
    if (heading) {
      within = [];
      const keys = split(heading);
      for (const [depth, key] of keys.entries()) {
        const table = JSON.stringify([...within, key]);
        if (brackets === '[[' && depth === keys.length - 1) counts.set(table, (counts.get(table) ?? -1) + 1);
        within.push(key);
        const count = counts.get(table);
        if (count !== undefined) within.push(count);
      }
      mark(within, index + 1);
    } else if (assigned) mark([...within, ...split(assigned)], index + 1);
  }
  return (path) => path.map((_, cut) => lines.get(JSON.stringify(path.slice(0, path.length - cut)))).find(Boolean);
}
