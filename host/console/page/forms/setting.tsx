// A control for one key of the config, made from a description of it.

import { useId, useState } from 'preact/hooks';
import { Field } from '../shared/controls.js';
import type { Path, Value } from './toml-edit.js';

export interface Setting {
  /** Within its table. A key of an inner table has a dot. */
  key: string;
  label: string;
  /** A `list` and `numbers` are typed with commas, and `checks` is a list that is ticked. The default is `text`. */
  type?: 'text' | 'secret' | 'number' | 'numbers' | 'list' | 'flag' | 'choice' | 'checks';
  hint?: string;
  placeholder?: string;
  /** What a `choice` or `checks` offers, and what other types suggest. */
  options?: [value: string, words?: string][];
  /** What the key's absence means. */
  fallback?: Value;
  /** Emptying it leaves the key in place. */
  isRequired?: boolean;
  isLocked?: boolean;
  isWide?: boolean;
}

interface Props {
  setting: Setting;
  value: Value | undefined;
  problem?: string;
  onValue(value: Value | undefined): void;
}

export const pathOf = ({ key }: Setting): Path => key.split('.');

const WITH_LOGIN = /\/\/[^/]*:[^/]*@/;

/** What is no number stays text, for the station to accept or to explain. */
const numberIn = (text: string): Value => (/^-?(0|[1-9]\d{0,14})(\.\d+)?$/.test(text) ? Number(text) : text);

function parse(typed: string, { type, isRequired }: Setting): Value | undefined {
  const text = type === 'secret' ? typed : typed.trim();
  if (!text) return isRequired ? '' : undefined;
  if (type === 'list') return text.split(',').flatMap((item) => item.trim() || []);
  if (type === 'numbers') return text.match(/[^\s,]+/g)?.map(numberIn);
  return type === 'number' ? numberIn(text) : text;
}

function Typed({ setting, value, problem, onValue }: Props) {
  const { label, type, hint, placeholder, options, isLocked } = setting;
  const listId = useId();
  // "TOR, " and "TOR" are one value, and the comma must not vanish under the typist.
  const [typed, setTyped] = useState('');
  const isAsTyped = JSON.stringify(parse(typed, setting)) === JSON.stringify(value);
  function take({ currentTarget }: { currentTarget: HTMLInputElement }): void {
    setTyped(currentTarget.value);
    onValue(parse(currentTarget.value, setting));
  }
  const isSecret = type === 'secret' || WITH_LOGIN.test(`${value}`);
  const kind = isSecret ? { type: 'password' as const } : { list: options && listId };
  return (
    <Field label={label} hint={isLocked ? 'Locked: edit the file.' : hint} problem={problem}>
      {(link) => (
        <>
          <input
            {...link}
            {...(kind as object)}
            value={isAsTyped ? typed : [value ?? ''].flat().join(', ')}
            placeholder={placeholder}
            readOnly={isLocked}
            autocomplete={isSecret ? 'new-password' : 'off'}
            autocapitalize="off"
            spellcheck={false}
            onInput={take}
          />
          {options && (
            <datalist id={listId}>
              {options.map(([each, words]) => (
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

function Control(props: Props) {
  const { setting, problem, onValue } = props;
  const { label, type, hint, options = [], fallback } = setting;
  const value = props.value ?? fallback;
  if (type === 'flag')
    return (
      <Check
        label={label}
        isOn={value === true}
        onChange={(isOn) => onValue(isOn === Boolean(fallback) ? undefined : isOn)}
      />
    );
  if (type === 'checks') {
    const isOn = (each: string) => Array.isArray(value) && value.includes(each);
    const toggle = (changed: string) =>
      onValue(options.flatMap(([each]) => (isOn(each) !== (each === changed) ? each : [])));
    return (
      <fieldset class="checks">
        <legend>{label}</legend>
        {options.map(([each, words = each]) => (
          <Check key={each} label={words} isOn={isOn(each)} onChange={() => toggle(each)} />
        ))}
        {problem && <small class="problem">{problem}</small>}
      </fieldset>
    );
  }
  if (type !== 'choice') return <Typed {...props} />;
  return (
    <Field label={label} hint={hint} problem={problem}>
      {(link) => (
        <select {...link} value={`${value}`} onChange={({ currentTarget }) => onValue(currentTarget.value)}>
          {options.map(([each, words = each]) => (
            <option key={each} value={each}>
              {words}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

export const SettingControl = (props: Props) => (
  <div class={props.setting.isWide ? 'wide' : props.setting.type}>
    <Control {...props} />
  </div>
);
