// The config as forms. They hold nothing of their own: each reads the text, and changes its one key there.

import { useMemo, useRef } from 'preact/hooks';
import { lineFinder } from '../../../config/lines.js';
import type { ConfigMistake } from '../../../config/load.js';
import type { FoundDevices } from '../../routes/choosing.js';
import type { Choices } from '../../routes/station.js';
import { api } from '../shared/api.js';
import { Button } from '../shared/controls.js';
import { toast } from '../shared/dialogs.js';
import { useApi } from '../shared/hooks.js';
import { signedIn } from '../shared/sign-in.js';
import { TestNotice } from './notices.js';
import { PlacePicker } from './places.js';
import { SECTIONS, type Section, type Surroundings } from './sections.js';
import { pathOf, SettingControl } from './setting.js';
import { type Path, type Table, type Value, valueAt, valuesOf, withValue } from './toml-edit.js';

interface Props {
  text: string;
  savedVersion: string;
  mistakes: ConfigMistake[];
  arePathsLocked: boolean;
  onText(text: string): void;
}

interface Form extends Surroundings {
  text: string;
  change(path: Path, value: Value | undefined): void;
  problemAt(path: Path): string | undefined;
}

type TableProps = { section: Section; path: Path; form: Form };

function TableFields({ section, path, form }: TableProps) {
  const table = valueAt(form.values, path) as Table;
  const settings = section.settings(table, form);
  const places = [table.locations ?? []].flat().map(String);
  const at = [...path, 'locations'];
  const others = Object.keys(table).filter(
    (key) =>
      !['kind', 'service', ...(section.name === 'station' ? ['locations'] : [])].includes(key) &&
      !settings.some((each) => pathOf(each)[0] === key),
  );
  return (
    <div class="settings">
      {settings.map((setting) => {
        const where = [...path, ...pathOf(setting)];
        return (
          <SettingControl
            key={setting.key}
            setting={setting}
            value={valueAt(form.values, where)}
            problem={form.problemAt(where)}
            onValue={(value) => form.change(where, value)}
          />
        );
      })}
      {section.name === 'station' && (
        <PlacePicker
          chosen={places}
          problem={form.problemAt(at)}
          onAdd={({ name, code }) =>
            form.change(at, [...places, /^0\d\d(?!000)/.test(code) && /, [A-Z]{2}$/.test(name) ? name : code])
          }
          onRemove={(place) =>
            form.change(
              at,
              places.filter((each) => each !== place),
            )
          }
        />
      )}
      {section.name === 'notify' && (
        <TestNotice
          keys={table}
          send={() => signedIn(() => api('POST', 'settings/notice', { text: form.text, index: path[1] }))}
        />
      )}
      {others.length > 0 && <small class="wide">Also set, in the text: {others.join(', ')}.</small>}
    </div>
  );
}

function Removable({ title, ...props }: TableProps & { title: string }) {
  return (
    <fieldset class="item" aria-label={title}>
      <div class="row">
        <h3>{title}</h3>
        <Button
          class="small risky"
          aria-label={`Remove ${title}`}
          onPress={() => props.form.change(props.path, undefined)}
        >
          Remove
        </Button>
      </div>
      <TableFields {...props} />
    </fieldset>
  );
}

function SectionCard({ section, form }: { section: Section; form: Form }) {
  const { name, title, about, item, single = title, additions } = section;
  const value = form.values[name];
  // What has the wrong shape is left to the text, where its mistake is shown.
  const isTable = (each: unknown) => typeof each === 'object' && !Array.isArray(each);
  const tables = (item ? (Array.isArray(value) ? value : []) : [value]).filter(isTable) as Table[];
  return (
    <section class="card" aria-label={title}>
      <div class="row">
        <h2>{title}</h2>
      </div>
      {about && <small>{about}</small>}
      {tables.map((table, index) =>
        additions ? (
          <Removable
            key={index}
            title={item?.(table, index) ?? single}
            section={section}
            path={item ? [name, index] : [name]}
            form={form}
          />
        ) : (
          <TableFields key={name} section={section} path={[name]} form={form} />
        ),
      )}
      {additions && (item || !tables.length) && (
        <div class="additions">
          {Object.entries(additions(form)).map(([words, make]) => (
            <Button
              key={words}
              class="small"
              onPress={() => form.change(item ? [name, tables.length] : [name], make())}
            >
              {words}
            </Button>
          ))}
        </div>
      )}
    </section>
  );
}

export function ConfigForms({ text, savedVersion, mistakes, arePathsLocked, onText }: Props) {
  const values = useMemo(() => valuesOf(text), [text]);
  const lineOf = useMemo(() => lineFinder(text), [text]);
  const { value: found } = useApi<FoundDevices>('devices');
  const weatherQuery = useApi<Choices>('choices', savedVersion).value?.weatherQuery ?? undefined;
  /** Keystrokes in one field are one edit, so that a key which is emptied and typed again keeps its place. */
  const last = useRef<{ path: string; before: string; after: string } | undefined>(undefined);
  if (!values)
    return <p class="card problem">The text is not valid TOML, so there are no forms. Mend it under Text.</p>;

  function change(path: Path, value: Value | undefined): void {
    const isSameKey =
      typeof path.at(-1) === 'string' &&
      path.length > 1 &&
      last.current?.path === `${path}` &&
      last.current.after === text;
    const before = isSameKey && last.current ? last.current.before : text;
    let after = withValue(before, path, value);
    // A delay is a mistake beside any other action.
    if (after && path.at(-1) === 'action' && value !== 'delay')
      after = withValue(after, path.with(-1, 'delay_s'), undefined);
    // An inner table, such as the quiet hours, goes with its last key.
    const inner = path.slice(0, -1);
    const isInner = inner.length > 1 && typeof inner.at(-1) === 'string';
    if (after && isInner && JSON.stringify(valueAt(valuesOf(after), inner)) === '{}')
      after = withValue(after, inner, undefined);
    if (after === undefined) {
      toast('This part of the file is laid out in a way that the forms cannot change. Edit it under Text.', 'bad');
      return;
    }
    last.current = { path: `${path}`, before, after };
    onText(after);
  }

  function problemAt(path: Path): string | undefined {
    const key = path.filter((part) => typeof part === 'string').join('.');
    const mistake = mistakes.find((each) => each.key === key && each.line === lineOf(path));
    return mistake && `This${mistake.message.slice(key.length).replace(/,? with no quotes| in quotes/g, '')}`;
  }

  const form = { text, values, found, weatherQuery, arePathsLocked, change, problemAt };
  return (
    <>
      {SECTIONS.map((section) => (
        <SectionCard key={section.name} section={section} form={form} />
      ))}
    </>
  );
}
