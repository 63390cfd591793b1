// Writes settings as TOML, with the schema's help as their comments.

import {
  type Described,
  isOfKinds,
  isTable,
  keysFor,
  kindOf,
  pairsOf,
  startsOf,
  type Table,
  type Value,
} from './description.js';
import { describeSchema } from './schema.js';

const WARNING =
  '# Tocsin is not FCC-certified. Transmitting EAS tones outside an alert or a test is illegal (47 CFR 11.45).';

const lineOf = (key: string, value: Value, help?: string): string =>
  `${pairsOf({ [key]: value })}${help ? `  # ${help}` : ''}`;

/** The keys that a table needs and lacks, and the common ones, each at its example or its default. */
function suggestions(section: Described, table: Table): string[] {
  return keysFor(section, table).flatMap(({ key, help, isRequired, isCommon, example, fallback, control }) => {
    const value = example ?? fallback;
    if (table[key] !== undefined || value === undefined || value === true || !(isRequired || isCommon)) return [];
    // A form's help has its own example, which is typed another way.
    return lineOf(
      key,
      control === 'list' ? [value].flat() : value,
      example && ['list', 'numbers'].includes(control) ? undefined : help,
    );
  });
}

type Style = 'set' | 'set, with suggestions' | 'example';

function tableText(section: Described, name: string, table: Table, style: Style): string {
  const kinds =
    section.kindKey && Object.keys(section.kinds ?? {}).filter((kind) => kind !== table[section.kindKey ?? '']);
  const own = Object.entries(table).flatMap(([key, value]) => {
    // The comment above the table covers the keys of its kind.
    const help =
      style === 'example' || isOfKinds(section, key) ? '' : section.keys?.find((each) => each.key === key)?.help;
    const others = key === section.kindKey && style === 'example' && kinds && `or "${kinds.join('", "')}"`;
    return value === undefined ? [] : lineOf(key, value, others || help);
  });
  const heading = section.control === 'tables' ? `[[${name}]]` : `[${name}]`;
  const set = [heading, ...own].map((line) => (style === 'example' ? `#${line}` : line));
  const suggested = style === 'set' ? [] : suggestions(section, table).map((line) => `#${line}`);
  const help = kindOf(section, table)?.help;
  return [...(help ? [`# ${help}`] : []), ...set, ...suggested].join('\n');
}

/** One for each kind that is not set already. A table that there is only one of needs none once it is set. */
function examplesOf(section: Described, set: Table[]): Table[] {
  const setKinds = set.map((table) => kindOf(section, table)?.title);
  const starts = startsOf(section).filter(({ isRare, title }) => !isRare && !setKinds.includes(title));
  const useful = starts.map(({ start, keys = {} }) => {
    const needed = keysFor(section, start).concat(section.keys?.filter(({ key }) => keys[key]?.isRequired) ?? []);
    const filled = needed.filter(({ key, isRequired }) => (isRequired || keys[key]?.isRequired) && !(key in start));
    return { ...start, ...Object.fromEntries(filled.map(({ key, example }) => [key, keys[key]?.example ?? example])) };
  });
  return (section.control === 'tables' ? useful : useful.slice(set.length, 1 - set.length)).filter(
    (table) => Object.keys(table).length || suggestions(section, table).length,
  );
}

function sectionText(
  section: Described,
  name: string,
  set: Table[],
  shown: Table[] | undefined,
  isWhole: boolean,
): string[] {
  const examples = shown ?? (isWhole ? examplesOf(section, set) : []);
  const tables = [
    ...set.map((table) => tableText(section, name, table, isWhole ? 'set, with suggestions' : 'set')),
    ...examples.map((table) => tableText(section, name, table, 'example')),
  ];
  if (!tables.length) return [];
  // Such as [output.icecast]. One that has an example of its own is written on a line, as the quiet hours are.
  const inner = (isWhole && section.control === 'table' ? (section.keys ?? []) : [])
    .filter(({ keys, example }) => keys && example === undefined)
    .flatMap((each) => sectionText(each, `${name}.${each.key}`, [], undefined, true));
  return [...(section.help ? tables.with(0, `# ${section.label}. ${section.help}\n${tables[0]}`) : tables), ...inner];
}

interface Options {
  /** Comment lines, which open the file. */
  opening: string;
  /** Whether all the other sections and common keys follow, commented out with "#" and no space. */
  isWhole?: boolean;
  /** By section: tables to show commented out, in place of the schema's own examples. */
  examples?: Record<string, Table[]>;
}

export function settingsText(values: Table, { opening, isWhole = false, examples = {} }: Options): string {
  const sections = (describeSchema().keys ?? []).flatMap((section) => {
    const set = [values[section.key]].flat().filter(isTable);
    return sectionText(section, section.key, set, examples[section.key], isWhole);
  });
  return `${[`${opening}\n#\n${WARNING}`, ...sections].join('\n\n')}\n`;
}
