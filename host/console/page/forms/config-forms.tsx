// The config as forms. They hold nothing of their own: each reads the text, and changes its one key there.

import { useMemo, useRef, useState } from 'preact/hooks';
import { type Described, isTable, type Path, type Table, type Value, valueAt } from '../../../config/description.js';
import type { ConfigMistake } from '../../../config/load.js';
import type { Found, FoundDevices } from '../../routes/choosing.js';
import type { Verdict } from '../../routes/settings.js';
import { api } from '../shared/api.js';
import { Button } from '../shared/controls.js';
import { toast } from '../shared/dialogs.js';
import { useApi } from '../shared/hooks.js';
import { signedIn } from '../shared/sign-in.js';
import { TestNotice } from './notices.js';
import { type Form, TableFields, TableList } from './table-form.js';
import { valuesOf, withSwap, withValue } from './toml-edit.js';

interface Props {
  schema: Described;
  text: string;
  verdict: Verdict;
  isGuarded: boolean;
  onText(text: string): void;
}

/** The page can never change [console], so that has no form. */
const sectionsOf = ({ keys = [] }: Described): Described[] => keys.filter(({ isGuarded }) => !isGuarded);
/** As the file spells it, or would. */
const nameIn = (values: Table, { key, formerName = key }: Described): string =>
  formerName in values ? formerName : key;

/** Whether the forms show this mistake in its place. */
export function isMarked({ path = [] }: ConfigMistake, schema: Described, values: Table = {}): boolean {
  const section = sectionsOf(schema).find((each) => nameIn(values, each) === path[0]);
  const table = path.slice(0, section?.control === 'tables' ? 2 : 1);
  const hasRightShape = section?.control !== 'tables' || typeof table[1] === 'number';
  return Boolean(section) && hasRightShape && isTable(valueAt(values, table));
}

const optionsOf = (found?: Found) =>
  Object.fromEntries(found?.devices.map(({ name, description }) => [name, description]) ?? []);

function SectionCard({ section, form }: { section: Described; form: Form }) {
  const { label, help, control, isRequired, fallback } = section;
  const Body = control === 'table' && (isRequired || fallback) ? TableFields : TableList;
  return (
    <section class="card" aria-label={label}>
      <div class="row">
        <h2>{label}</h2>
      </div>
      {help && <small>{help}</small>}
      <Body section={section} path={[nameIn(form.values, section)]} form={form} />
    </section>
  );
}

export function ConfigForms({ schema, text, verdict, isGuarded, onText }: Props) {
  const values = useMemo(() => valuesOf(text), [text]);
  const { value: found } = useApi<FoundDevices>('devices');
  const [isOpen, setOpen] = useState(false);
  const shown = useRef(new Set<Described>()).current;
  /** Keystrokes in one field are one edit, so that a key which is emptied and typed again keeps its place. */
  const last = useRef<{ path: string; before: string; after: string } | undefined>(undefined);
  if (!values)
    return <p class="card problem">The text is not valid TOML, so there are no forms. Correct it under Text.</p>;

  function take(after: string | undefined): void {
    if (after !== undefined) onText(after);
    else toast('This part of the file is laid out in a way that the forms cannot change. Edit it under Text.', 'bad');
  }

  function change(path: Path, value: Value | undefined): void {
    const isSameKey =
      typeof path.at(-1) === 'string' &&
      path.length > 1 &&
      last.current?.path === `${path}` &&
      last.current.after === text;
    const before = isSameKey && last.current ? last.current.before : text;
    let after = withValue(before, path, value);
    // A key that had a use only beside the old value would now be a mistake.
    const section = schema.keys?.find(({ key }) => key === path[0]);
    for (const { key, onlyWith } of section?.keys ?? []) {
      const needed = onlyWith?.[`${path.at(-1)}`];
      if (after && needed !== undefined && needed !== value) after = withValue(after, path.with(-1, key), undefined);
    }
    const replaced = path.length === 2 && section?.keys?.find(({ key }) => key === path[1])?.replaces;
    if (after && replaced && value !== undefined) after = withValue(after, path.with(-1, replaced), undefined);
    // An inner table, such as the quiet hours, goes with its last key.
    const inner = path.slice(0, -1);
    const isInner = inner.length > 1 && typeof inner.at(-1) === 'string';
    if (after && isInner && JSON.stringify(valueAt(valuesOf(after), inner)) === '{}')
      after = withValue(after, inner, undefined);
    if (after !== undefined) last.current = { path: `${path}`, before, after };
    take(after);
  }

  function extra(path: Path) {
    const [name, index] = path;
    if (path.length !== 2) return null;
    const dead = name === 'rule' && verdict.deadRules.find((each) => each.index === index);
    if (dead) return <p class="wide caution">This rule can never match: {dead.reason}.</p>;
    const send = () => signedIn(() => api('POST', 'settings/notice', { text, index }));
    return name === 'notify' && <TestNotice keys={valueAt(values, path)} send={send} />;
  }

  const sources = [values.monitor, values.feed].flat().filter(isTable);
  const suggestions = {
    inputs: optionsOf(found?.inputs),
    outputs: optionsOf(found?.outputs),
    dongles: optionsOf(found?.dongles),
    sources: Object.fromEntries(sources.flatMap(({ name }) => (name ? [[name, name]] : []))),
  };
  const swap = (name: string, index: number) => take(withSwap(text, name, index));
  const form: Form = { values, mistakes: verdict.mistakes, isGuarded, suggestions, change, swap, extra };
  const sections = sectionsOf(schema);
  if (!isOpen) for (const each of sections) if (each.isCommon || nameIn(values, each) in values) shown.add(each);
  const others = sections.filter((each) => !shown.has(each));
  return (
    <>
      {[...sections.filter((each) => shown.has(each)), ...(isOpen ? others : [])].map((section) => (
        <SectionCard key={section.key} section={section} form={form} />
      ))}
      {!isOpen && others.length > 0 && (
        <section class="card" aria-label="Other settings">
          <small>{others.map(({ label }) => label).join(' · ')}</small>
          <Button onPress={() => setOpen(true)}>Show the other settings</Button>
        </section>
      )}
    </>
  );
}
