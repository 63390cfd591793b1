// A large choice, with room for what goes with it.

import type { ComponentChildren } from 'preact';

interface Props {
  /** The name of its group makes it a radio button. */
  group?: string;
  title: string;
  about?: string;
  isOn: boolean;
  onChange(isOn: boolean): void;
  /** Shown while it is on. */
  children?: ComponentChildren;
}

export const Option = ({ group, title, about, isOn, onChange, children }: Props) => (
  <div class={isOn ? 'option on' : 'option'}>
    <label class="check">
      <input
        {...(group ? { type: 'radio', name: group } : { type: 'checkbox' as 'radio' })}
        checked={isOn}
        onChange={({ currentTarget }) => onChange(currentTarget.checked)}
      />
      <span>
        <strong>{title}</strong> <small>{about}</small>
      </span>
    </label>
    {isOn && children}
  </div>
);
