// The settings as plain data: what each key is called, what it is for and what it may hold. about.ts reads this out of
// the schema. The forms, the template and the checks of the manual are made from it. No imports, so a page can use it.

export type Value = string | number | boolean | Value[] | Table;
export type Table = { [key: string]: Value | undefined };
export type Path = (string | number)[];

/**
 * How a value is entered. A `list` and `numbers` are typed with commas, `checks` is a list that is ticked, `toml` is
 * typed as in the file, and `tables` is a list of tables.
 */
export type Control =
  'text' | 'number' | 'numbers' | 'list' | 'flag' | 'choice' | 'checks' | 'places' | 'toml' | 'table' | 'tables';

/** What the schema says of a key, beside the values that it allows. */
export interface About {
  label: string;
  /** Whole sentences. */
  help?: string;
  /** The template shows a common key that has this or a default. */
  example?: Value;
  /** The schema's own default is found without this. Give it where the default is applied later. */
  fallback?: Value;
  /** What leaving the key out means, where no one value says it. */
  unset?: string;
  /** A form shows it without being asked for more settings. */
  isCommon?: boolean;
  isRequired?: boolean;
  /** Either kind may take `${NAME}` from the environment, and is never quoted in a message. A form masks `always`. */
  secret?: 'always' | 'maybe';
  /** It names a file or a command, which the page may set only with `edit = "all"`. */
  isGuarded?: boolean;
  control?: Control;
  /** The words for each choice. On another control, these are suggestions. */
  options?: Record<string, string>;
  /** Where further options come from: this machine's devices, or the names of the monitors and feeds. */
  suggests?: 'inputs' | 'outputs' | 'dongles' | 'sources';
  /** The key has a use only while these others have these values. */
  onlyWith?: Table;
  /** The key that cannot stand beside it, which a form removes when this one is set. */
  replaces?: string;
  /** Of a section: the name that earlier releases gave it, which is still read. */
  formerName?: string;
  /** Of a table: what one of them is called. */
  item?: string;
  /** Of a list of tables: their order matters. */
  isOrdered?: boolean;
  /** Of a table: the key that names its kind. Without one, a table's kind is the first that it has as a key. */
  kindKey?: string;
  /** Of a table. A key that some kinds list is for those kinds only. */
  kinds?: Record<string, Kind>;
}

export interface Kind {
  /** It follows "Add", as in "a dongle". */
  title: string;
  help?: string;
  /** What a new table begins with. */
  start?: Table;
  /** Its own keys, each with what differs for this kind. */
  keys?: Record<string, Partial<About>>;
  /** The template leaves it out. */
  isRare?: boolean;
}

export interface Described extends About {
  key: string;
  control: Control;
  /** Of a table, or a list of tables. */
  keys?: Described[];
}

export const isTable = (value: unknown): value is Table =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function kindOf({ kinds = {}, kindKey }: About, table: Table): Kind | undefined {
  return Object.entries(kinds).find(([name]) => (kindKey ? table[kindKey] === name : name in table))?.[1];
}

/** Whether a key belongs to some kinds of this table only. */
export const isOfKinds = ({ kinds = {} }: About, key: string): boolean =>
  Object.values(kinds).some(({ keys = {} }) => key in keys);

/** The keys that this table has a use for, as its kind describes them, and any others that it has all the same. */
export function keysFor(section: Described, table: Table): Described[] {
  const own = kindOf(section, table)?.keys ?? {};
  const hasUse = ({ key, onlyWith = {} }: Described) =>
    (key in own || !isOfKinds(section, key)) && Object.entries(onlyWith).every(([other, is]) => table[other] === is);
  return (section.keys ?? [])
    .filter((each) => each.key in table || hasUse(each))
    .map((each) => ({ ...each, ...own[each.key] }));
}

/** Each kind's first values, the one that names the kind included. A section with no kinds has one way to begin. */
export function startsOf({ kinds, kindKey, item, label }: About): (Kind & { start: Table })[] {
  return Object.entries(kinds ?? { '': { title: (item ?? label).toLowerCase() } }).map(
    ([name, kind]: [string, Kind]) => ({
      ...kind,
      start: { ...(kind.start?.name && { name: kind.start.name }), ...(kindKey && { [kindKey]: name }), ...kind.start },
    }),
  );
}

const keyText = (key: string): string => (/^[\w-]+$/.test(key) ? key : JSON.stringify(key));

/** As `key = value`, in TOML. */
export const pairsOf = (table: Table): string[] =>
  Object.entries(table).flatMap(([key, value]) => (value === undefined ? [] : `${keyText(key)} = ${valueText(value)}`));

export function valueText(value: Value): string {
  if (Array.isArray(value)) return `[${value.map(valueText).join(', ')}]`;
  return isTable(value) ? `{ ${pairsOf(value).join(', ')} }` : JSON.stringify(value).replaceAll('\x7f', '\\u007f');
}

export const valueAt = (values: Value | undefined, path: Path): Value | undefined =>
  path.reduce((value, key) => (value as Table | undefined)?.[key], values);

/** How messages name a path, such as `monitor.file`. */
export const keyOf = (path: readonly PropertyKey[]): string =>
  path.filter((part) => typeof part === 'string').join('.');
