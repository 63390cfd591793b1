// A control for one key of the config, made from the schema's description of it.

import { useId, useState } from 'preact/hooks';
import { type Described, isTable, type Value, valueText } from '../../../config/description.js';
import type { ConfigMistake } from '../../../config/load.js';
import { Field } from '../shared/controls.js';
import { PlacePicker } from './places.js';
import { valuesOf } from './toml-edit.js';

interface Props {
  setting: Described;
  value: Value | undefined;
  problem?: string;
  isLocked?: boolean;
  onValue(value: Value | undefined): void;
}

const WITH_LOGIN = /\/\/[^/]*:[^/]*@/;
const LOCKED = 'Change this in the settings file.';

/** A mistake as it reads beside its field, where there is no key and nothing is typed in quotes. */
export function plainly({ key = '', message }: ConfigMistake, value?: Value, control?: Described['control']): string {
  const isEmpty = value === undefined || value === '' || (Array.isArray(value) && !value.length);
  if (isEmpty && control) return ['places', 'checks', 'choice'].includes(control) ? 'Choose one.' : 'Fill this in.';
  return `This${message.slice(key.length).replace(/,? with no quotes| in quotes/g, '')}`;
}

/** What is no number stays text, for the station to accept or to explain. */
const numberIn = (text: string): Value => (/^-?(0|[1-9]\d{0,14})(\.\d+)?$/.test(text) ? Number(text) : text);

function parse(typed: string, { control, secret, isRequired }: Described): Value | undefined {
  const text = secret === 'always' && !/^\s*\w+:\/\//.test(typed) ? typed : typed.trim();
  if (!text) return isRequired ? '' : undefined;
  if (control === 'list') return text.split(',').flatMap((item) => item.trim() || []);
  if (control === 'numbers') return text.match(/[^\s,]+/g)?.map(numberIn);
  if (control === 'toml') return valuesOf(`value = ${text}`)?.value ?? text;
  return control === 'number' ? numberIn(text) : text;
}

const shown = (value: Value | undefined, { control }: Described): string =>
  isTable(value) || (control === 'toml' && Array.isArray(value)) ? valueText(value) : [value ?? ''].flat().join(', ');

function Typed({ setting, value, problem, isLocked, onValue }: Props) {
  const { label, help, secret, options, unset, fallback, example, isRequired } = setting;
  const listId = useId();
  // "TOR, " and "TOR" are one value, and the comma must not vanish under the typist.
  const [typed, setTyped] = useState('');
  const isAsTyped = JSON.stringify(parse(typed, setting)) === JSON.stringify(value);
  function take({ currentTarget }: { currentTarget: HTMLInputElement }): void {
    setTyped(currentTarget.value);
    onValue(parse(currentTarget.value, setting));
  }
  const isVariable = /^\$\{\w+\}$/.test(`${value}`);
  const isMasked = !isVariable && (secret === 'always' || WITH_LOGIN.test(`${value}`));
  const kind = isMasked ? { type: 'password' as const } : { list: options && listId };
  const sample = isRequired && example !== undefined ? `such as ${shown(example, setting)}` : '';
  return (
    <Field label={label} hint={isLocked ? LOCKED : help} problem={problem}>
      {(link) => (
        <>
          <input
            {...link}
            {...(kind as object)}
            value={isAsTyped ? typed : shown(value, setting)}
            placeholder={unset ?? (shown(fallback, setting) || sample)}
            readOnly={isLocked}
            autocomplete={isMasked ? 'new-password' : 'off'}
            autocapitalize="off"
            spellcheck={false}
            onInput={take}
          />
          {options && (
            <datalist id={listId}>
              {Object.entries(options).map(([each, words]) => (
                <option key={each} value={each} label={words} />
              ))}
            </datalist>
          )}
        </>
      )}
    </Field>
  );
}

export function Check({ label, isOn, onChange }: { label: string; isOn: boolean; onChange(isOn: boolean): void }) {
  return (
    <label class="check">
      <input type="checkbox" checked={isOn} onChange={({ currentTarget }) => onChange(currentTarget.checked)} />
      {label}
    </label>
  );
}

function Checks({ setting: { label, help, options, fallback }, value = fallback, problem, onValue }: Props) {
  const ticked = [value ?? []].flat().map(String);
  // What the file has and the form does not offer is shown too, so that it can be taken out.
  const all = [...new Set([...Object.keys(options ?? {}), ...ticked])];
  function toggle(changed: string): void {
    const wanted = all.filter((each) => ticked.includes(each) !== (each === changed));
    onValue(wanted.length || fallback ? wanted : undefined);
  }
  return (
    <fieldset class="checks">
      <legend>{label}</legend>
      {all.map((each) => (
        <Check key={each} label={options?.[each] ?? each} isOn={ticked.includes(each)} onChange={() => toggle(each)} />
      ))}
      {(problem ?? help) && <small class={problem && 'problem'}>{problem ?? help}</small>}
    </fieldset>
  );
}

function Choice({ setting, value = setting.fallback, problem, onValue }: Props) {
  const { label, help, control, unset = 'Not set', fallback, isRequired } = setting;
  const options = control === 'flag' ? { true: 'Yes', false: 'No' } : setting.options;
  const mayBeUnset = value === undefined || (fallback === undefined && !isRequired);
  const chosen = `${value ?? ''}`;
  const all = { ...(mayBeUnset && { '': unset }), ...options };
  const take = (text: string) => onValue(text ? (control === 'flag' ? text === 'true' : text) : undefined);
  return (
    <Field label={label} hint={help} problem={problem}>
      {(link) => (
        <select {...link} value={chosen} onChange={({ currentTarget }) => take(currentTarget.value)}>
          {Object.entries(chosen in all ? all : { ...all, [chosen]: chosen }).map(([each, words]) => (
            <option key={each} value={each}>
              {words}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

function Places({ setting: { label, help, isRequired }, value, problem, onValue }: Props) {
  const places = [value ?? []].flat().map(String);
  const set = (wanted: string[]) => onValue(wanted.length || isRequired ? wanted : undefined);
  return (
    <>
      <PlacePicker
        chosen={places}
        label={isRequired ? undefined : label}
        problem={problem}
        onAdd={({ name, code }) =>
          set([...places, /^0\d\d(?!000)/.test(code) && /, [A-Z]{2}$/.test(name) ? name : code])
        }
        onRemove={(place) => set(places.filter((each) => each !== place))}
      />
      {!isRequired && <small>{help}</small>}
    </>
  );
}

function Flag({ setting: { label, help, fallback = false }, value = fallback, problem, onValue }: Props) {
  return (
    <>
      <Check label={label} isOn={value === true} onChange={(isOn) => onValue(isOn === fallback ? undefined : isOn)} />
      {(problem ?? help) && <small class={problem && 'problem'}>{problem ?? help}</small>}
    </>
  );
}

/** A flag whose default depends on something else has a third state, so it is a choice. */
export const isCheckbox = ({ control, unset }: Described): boolean => control === 'flag' && !unset;

export function SettingControl(props: Props) {
  const { control, key, unset } = props.setting;
  const controls = { flag: unset ? Choice : Flag, choice: Choice, checks: Checks, places: Places };
  const Control = control in controls ? controls[control as keyof typeof controls] : Typed;
  const isWide = ['checks', 'places', 'toml'].includes(control) || /^urls?$/.test(key);
  return (
    <div class={isCheckbox(props.setting) ? 'flag' : isWide ? 'wide' : undefined}>
      <Control {...props} />
    </div>
  );
}
