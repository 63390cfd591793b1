// Changes one thing in a TOML file, and leaves the rest as it was written. No comment is ever lost.

import { type AST, getStaticTOMLValue, parseTOML } from 'toml-eslint-parser';
import {
  isTable,
  keyOf,
  type Path,
  pairsOf,
  type Table,
  type Value,
  valueAt,
  valueText,
} from '../../../config/description.js';

type Range = [start: number, end: number];

const startsWith = (path: Path, start: Path): boolean => start.every((part, index) => path[index] === part);
const isSame = (a: Path, b: Path): boolean => a.length === b.length && startsWith(a, b);

/** Undefined if it is not TOML. */
export function valuesOf(text: string): Table | undefined {
  try {
    return getStaticTOMLValue(parseTOML(text)) as Table;
  } catch {
    return undefined;
  }
}

function withValueIn(within: Value | undefined, [key, ...rest]: Path, value: Value | undefined): Value | undefined {
  if (key === undefined) return value;
  const inner = withValueIn(valueAt(within, [key]), rest, value);
  if (typeof key === 'string') return { ...(within as Table), [key]: inner };
  return ((within ?? []) as Value[]).toSpliced(key, 1, ...(inner === undefined ? [] : [inner]));
}

function lineEnd(text: string, at: number): number {
  const end = text.indexOf('\n', at);
  return end < 0 ? text.length : end;
}

/** After the comments that follow on from `at`, unless they lead into something else. */
function paragraphEnd(text: string, at: number): number {
  const end = lineEnd(text, at);
  return end + (/^(\n[ \t]*#.*)+(?=\n[ \t]*\n|\n?$)/.exec(text.slice(end))?.[0].length ?? 0);
}

function edit(text: string, path: Path, value: Value | undefined): string {
  const program = parseTOML(text);
  const { body } = program.body[0];
  const tables = body.filter((node): node is AST.TOMLTable => node.type === 'TOMLTable');
  const pairs = body.flatMap((node) =>
    (node.type === 'TOMLTable' ? node.body : [node]).map((pair) => ({
      pair,
      at: [...(node.type === 'TOMLTable' ? node.resolvedKey : []), ...getStaticTOMLValue(pair.key)],
    })),
  );
  const lineStart = (at: number) => text.slice(0, at).lastIndexOf('\n') + 1;
  const commentsIn = ([start, end]: Range) =>
    program.comments
      .flatMap(({ range }) => (range[0] >= start && range[0] < end ? `${text.slice(...range)}\n` : []))
      .join('');
  const insert = (at: number, lines: string[]) => [text.slice(0, at), ...lines].join('\n') + text.slice(at);

  // A list or an inline table is written again as a whole.
  const holder = pairs.find(({ at }) => startsWith(path, at));
  const whole =
    holder && withValueIn(getStaticTOMLValue(holder.pair.value) as Value, path.slice(holder.at.length), value);
  if (holder && whole !== undefined) {
    const [start, { range }] = [lineStart(holder.pair.range[0]), holder.pair.value];
    return (
      text.slice(0, start) + commentsIn(range) + text.slice(start, range[0]) + valueText(whole) + text.slice(range[1])
    );
  }
  if (value === undefined) {
    const gone = [
      ...tables.flatMap(({ resolvedKey, key }) => (startsWith(resolvedKey, path) ? [key.range] : [])),
      ...pairs.flatMap(({ at, pair }) => (startsWith(at, path) ? [pair.range] : [])),
    ];
    return gone
      .map(([start, end]): Range => [lineStart(start), lineEnd(text, end) + 1])
      .sort((a, b) => b[0] - a[0])
      .reduce((rest, range) => {
        const [before, after] = [rest.slice(0, range[0]) + commentsIn(range), rest.slice(range[1])];
        return (/\n\n$/.test(before) && /^(\n|$)/.test(after) ? before.slice(0, -1) : before) + after;
      }, text);
  }
  const table = tables.findLast(({ resolvedKey }) => startsWith(path, resolvedKey) && !isSame(path, resolvedKey));
  // A new one of a list within a table, such as [[wea.modem]], needs a heading of its own.
  if (table && typeof path.at(-1) === 'number') {
    const last = tables.findLast(({ resolvedKey }) => startsWith(resolvedKey, table.resolvedKey)) ?? table;
    return insert(paragraphEnd(text, last.range[1]), ['', `[[${keyOf(path)}]]`, ...pairsOf(value as Table)]);
  }
  if (table) {
    const added = withValueIn({}, path.slice(table.resolvedKey.length), value) as Table;
    return insert(lineEnd(text, table.range[1]), pairsOf(added));
  }
  const [name = '', index] = path;
  const isListed = typeof index === 'number';
  const added = pairsOf(withValueIn({}, path.slice(isListed ? 2 : 1), value) as Table);
  const sibling = tables.findLast(({ resolvedKey }) => resolvedKey[0] === name);
  const at = sibling ? paragraphEnd(text, sibling.range[1]) : text.trimEnd().length;
  return insert(at, ['', isListed ? `[[${name}]]` : `[${name}]`, ...added]);
}

/** Order and emptiness make no difference. */
function outline(value: Value | undefined): unknown {
  if (Array.isArray(value)) return value.length ? value.map(outline) : undefined;
  if (!isTable(value)) return value;
  return Object.fromEntries(
    Object.keys(value)
      .sort()
      .map((key) => [key, outline(value[key])]),
  );
}

/**
 * Sets a key, or adds a whole table; with no value, removes either. Undefined if the file is laid out so unusually
 * that the result would differ in some other way too.
 */
export function withValue(text: string, path: Path, value: Value | undefined): string | undefined {
  const before = valuesOf(text);
  if (!before) return undefined;
  if (value === undefined && valueAt(before, path) === undefined) return text;
  return ifMeant(edit(text, path, value), withValueIn(before, path, value));
}

const ifMeant = (edited: string, wanted: Value | undefined): string | undefined =>
  JSON.stringify(outline(valuesOf(edited))) === JSON.stringify(outline(wanted)) ? edited : undefined;

/** Has one of a list of tables change places with the next. Each takes the comments that touch it. */
export function withSwap(text: string, name: string, index: number): string | undefined {
  const before = valuesOf(text);
  const list = before?.[name];
  if (!Array.isArray(list) || index < 0 || index + 1 >= list.length) return undefined;
  const swapped = list.toSpliced(index, 2, ...list.slice(index, index + 2).reverse());
  const blockOf = ({ range }: AST.TOMLNode): Range => {
    const lines = text.slice(0, range[0]).split('\n');
    const above = lines.slice(0, -1).findLastIndex((line) => !line.trimStart().startsWith('#'));
    return [range[0] - lines.slice(above + 1).join('\n').length, paragraphEnd(text, range[1])];
  };
  const [first, second] = [index, index + 1].map((at) =>
    parseTOML(text).body[0].body.find((node) => node.type === 'TOMLTable' && isSame(node.resolvedKey, [name, at])),
  );
  if (!first || !second) return withValue(text, [name], swapped);
  const [a, b] = [blockOf(first), blockOf(second)];
  const edited = text.slice(0, a[0]) + text.slice(...b) + text.slice(a[1], b[0]) + text.slice(...a) + text.slice(b[1]);
  return ifMeant(edited, { ...before, [name]: swapped });
}
