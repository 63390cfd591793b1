// The form for a table of the config, and for a list of tables, both made from the schema's description.

import type { ComponentChildren } from 'preact';
import { useRef, useState } from 'preact/hooks';
import {
  type Described,
  isTable,
  keysFor,
  kindOf,
  type Path,
  startsOf,
  type Table,
  type Value,
  valueAt,
} from '../../../config/description.js';
import type { ConfigMistake } from '../../../config/load.js';
import { Button } from '../shared/controls.js';
import { newNotify } from './notices.js';
import { isCheckbox, plainly, SettingControl } from './setting.js';

export interface Form {
  /** The whole config. */
  values: Table;
  mistakes: ConfigMistake[];
  /** Whether the page may not set paths and commands. */
  isGuarded: boolean;
  suggestions: Partial<Record<NonNullable<Described['suggests']>, Record<string, string>>>;
  change(path: Path, value: Value | undefined): void;
  /** Has this one of a list of tables change places with the next. */
  swap?(name: string, index: number): void;
  /** What follows the fields of a table. */
  extra?(path: Path): ComponentChildren;
}

type Props = { section: Described; path: Path; form: Form };

const isWithin = ({ path: at = [] }: ConfigMistake, path: Path): boolean =>
  path.every((part, index) => at[index] === part);
/** Short fields come early, since they share rows. */
function rankOf(setting: Described): number {
  if (setting.keys) return 3;
  if (isCheckbox(setting)) return 2;
  return ['checks', 'places'].includes(setting.control) && !setting.isRequired ? 1 : 0;
}

function Setting({ section: setting, path, form }: Props) {
  if (setting.keys) {
    return (
      <fieldset class="wide inner">
        <legend>{setting.label}</legend>
        {setting.help && <small>{setting.help}</small>}
        {setting.control === 'tables' ? (
          <TableList section={setting} path={path} form={form} />
        ) : (
          <TableFields section={setting} path={path} form={form} isInner />
        )}
      </fieldset>
    );
  }
  const value = valueAt(form.values, path);
  const mistake = form.mistakes.find((each) => isWithin(each, path));
  const options = setting.suggests ? form.suggestions[setting.suggests] : setting.options;
  return (
    <SettingControl
      setting={{ ...setting, options }}
      value={value}
      problem={mistake && plainly(mistake, value, setting.control)}
      isLocked={setting.isGuarded && form.isGuarded}
      onValue={(wanted) => form.change(path, wanted)}
    />
  );
}

export function TableFields({ section, path, form, isInner }: Props & { isInner?: boolean }) {
  const found = valueAt(form.values, path);
  const table = isTable(found) ? found : {};
  const keys = keysFor(section, table)
    .filter(({ key, isGuarded }) => key !== section.kindKey && (key in table || !(isGuarded && form.isGuarded)))
    .sort((a, b) => rankOf(a) - rankOf(b));
  const hasCommon = keys.some(({ isRequired, isCommon }) => isRequired || isCommon);
  const [isOpen, setOpen] = useState(!hasCommon);
  /** A field that has been shown stays, so that it does not vanish while it is being emptied. */
  const shown = useRef(new Set<string>()).current;
  const mistakes = form.mistakes.filter((each) => isWithin(each, path));
  const keyAtFault = (mistake: ConfigMistake) => mistake.path?.[path.length];
  for (const { key, isRequired, isCommon } of keys)
    if (isRequired || isCommon || key in table || mistakes.some((each) => keyAtFault(each) === key)) shown.add(key);
  const strays = Object.keys(table).filter(
    (name) => name !== section.kindKey && !section.keys?.some(({ key }) => key === name),
  );
  return (
    <div class="settings">
      {keys
        .filter(({ key }) => isOpen || shown.has(key))
        .map((each) => (
          // An inner table goes with its last key, so emptying any key of it must remove that key.
          <Setting
            key={each.key}
            section={isInner ? { ...each, isRequired: false } : each}
            path={[...path, each.key]}
            form={form}
          />
        ))}
      {mistakes
        .filter((mistake) => !keys.some(({ key }) => key === keyAtFault(mistake)))
        .map((mistake) => (
          <p key={mistake.message} class="wide problem" tabIndex={-1}>
            {keyAtFault(mistake) ? mistake.message : plainly(mistake)}
          </p>
        ))}
      {form.extra?.(path)}
      {strays.length > 0 && <small class="wide">Also set, in the text: {strays.join(', ')}.</small>}
      {hasCommon && keys.some(({ key }) => !shown.has(key)) && (
        <div class="wide">
          <Button class="link" aria-expanded={isOpen} onPress={() => setOpen(!isOpen)}>
            {isOpen ? 'Fewer settings' : `More settings${isInner ? ` for the ${section.label}` : ''}`}
          </Button>
        </div>
      )}
    </div>
  );
}

function titleOf(section: Described, table: Table, index: number): string {
  const item = section.item ?? section.label;
  if (section.control !== 'tables') return item;
  return `${item} ${table.name || (section.kindKey && kindOf(section, table)?.title) || index + 1}`;
}

/** What each "Add" button would add, by its words. A name is made unique, and a key that is needed is left to fill in. */
function additionsOf(section: Described, { values, suggestions, isGuarded }: Form): [string, () => Table][] {
  const taken = [values.monitor ?? [], values.feed ?? []].flat().map((each) => (each as Table).name);
  return startsOf(section).flatMap(({ title, start, keys: own = {} }): [string, () => Table][] => {
    const keys = (section.keys ?? []).map((each) => ({ ...each, ...own[each.key] }));
    if (isGuarded && keys.some((each) => each.isGuarded && each.isRequired)) return [];
    function make(): Table {
      if (start.service) return newNotify(`${start.service}`);
      const table = { ...start };
      for (let number = 2; table.name && taken.includes(table.name); number++) table.name = `${start.name}-${number}`;
      for (const { key, suggests } of keys) {
        if (own[key]?.isRequired) table[key] ??= '';
        if (table[key] === 'default' && suggests)
          table[key] = Object.keys(suggestions[suggests] ?? {}).find((name) => name.startsWith('plughw:')) ?? 'default';
      }
      return table;
    }
    return [[`Add ${title}`, make]];
  });
}

/** Tables that can be added and removed: a list of them, or one that may be left out. */
export function TableList({ section, path, form }: Props) {
  const isList = section.control === 'tables';
  const value = valueAt(form.values, path);
  // What has the wrong shape is left to the text, where its mistake is shown.
  const tables = (isList ? (Array.isArray(value) ? value : []) : [value]).filter(isTable);
  /** Tables have no identity but their place. When places change, all get new elements, so no press reaches the wrong one. */
  const [layout, setLayout] = useState({ count: 0, focus: '' });
  function rearrange(change: () => void, focus = ''): void {
    change();
    setLayout({ count: layout.count + 1, focus });
  }
  const focusOnce = (label: string) => (button: HTMLButtonElement | null) => {
    if (!button || layout.focus !== label) return;
    layout.focus = '';
    queueMicrotask(() => button.focus());
  };
  const mover = (index: number, way: 'up' | 'down') => {
    const to = index + (way === 'up' ? -1 : 1);
    const labelAt = (at: number) => `Move ${titleOf(section, {}, at)} ${way}`;
    return (
      <Button
        class="small"
        aria-label={labelAt(index)}
        isOff={!tables[to]}
        buttonRef={focusOnce(labelAt(index))}
        onPress={() => rearrange(() => form.swap?.(section.key, Math.min(index, to)), labelAt(to))}
      >
        {way === 'up' ? '↑' : '↓'}
      </Button>
    );
  };
  const additions = additionsOf(section, form);
  return (
    <>
      {tables.map((table, index) => {
        const [title, at] = [titleOf(section, table, index), isList ? [...path, index] : path];
        return (
          <fieldset key={`${layout.count} ${index}`} class="item" aria-label={title}>
            <div class="row">
              <h3>{title}</h3>
              <div class="actions">
                {section.isOrdered && tables.length > 1 && [mover(index, 'up'), mover(index, 'down')]}
                <Button
                  class="small risky"
                  aria-label={`Remove ${title}`}
                  onPress={() => rearrange(() => form.change(at, undefined))}
                >
                  Remove
                </Button>
              </div>
            </div>
            <TableFields section={section} path={at} form={form} />
          </fieldset>
        );
      })}
      {(isList || !tables.length) && (
        <div class="additions">
          {additions.map(([words, make]) => (
            <Button
              key={words}
              class="small"
              onPress={() => form.change(isList ? [...path, tables.length] : path, make())}
            >
              {words}
            </Button>
          ))}
          {!additions.length && <small>This names a port or a file, so it can be added only in the file itself.</small>}
        </div>
      )}
    </>
  );
}

/** Brings the first marked field into view, with the focus on it. */
export function showFirstProblem(): void {
  const marks = [...document.querySelectorAll<HTMLElement>('.settings .problem')];
  const mark = marks.find((each) => each.textContent && !each.closest('.trial'));
  mark?.scrollIntoView({ block: 'center' });
  (mark?.matches('p') ? mark : mark?.parentElement?.querySelector<HTMLElement>('input, select'))?.focus({
    preventScroll: true,
  });
}
