// The options menu: ATIS-0700036 Annex A, or the proposal's nested one. The receiver says which rows there are.

import type { ComponentChildren } from 'preact';
import type { WeaChoice, WeaMenuItem } from '../../../wea/options.js';
import { Button } from '../shared/controls.js';
import { useScreen } from './screen.js';

interface RowProps {
  label: string;
  depth?: number;
  value: WeaChoice;
  shown?: WeaChoice[];
  open?: WeaChoice[];
  choose(value: WeaChoice): void;
}

const BOTH: WeaChoice[] = ['on', 'off'];

function Row({ label, depth = 0, value, shown = BOTH, open = BOTH, choose }: RowProps) {
  const { words } = useScreen();
  return (
    <li class={`depth-${depth}`}>
      <span>{label}</span>
      {shown.length ? (
        <fieldset class="choices" aria-label={label}>
          {shown.map((choice) => (
            <Button
              key={choice}
              aria-pressed={choice === value}
              isOff={!open.includes(choice)}
              onPress={() => choice !== value && choose(choice)}
            >
              {words.choices[choice]}
            </Button>
          ))}
        </fieldset>
      ) : (
        <strong>{words.always}</strong>
      )}
    </li>
  );
}

function Item({ option, section, label, depth, value, choices }: WeaMenuItem) {
  const { display, language, words, change } = useScreen();
  const isNested = display.settings.profile === 'proposed';
  const isImminent = !isNested && (option === 'severe' || option === 'extreme');
  return (
    <>
      {isImminent && option === 'severe' && (
        <li>
          <span>{words.imminent}</span>
        </li>
      )}
      <Row
        label={label[language]}
        depth={isImminent ? 1 : depth}
        value={value}
        shown={option === 'national' ? [] : isNested && section === 'alerts' ? ['on', 'dnd', 'off'] : BOTH}
        open={choices}
        choose={(chosen) => change('PUT', `wea/options/${option}`, { value: chosen })}
      />
    </>
  );
}

const Group = ({ title, children }: { title: string; children: ComponentChildren }) => (
  <section class="menu">
    <h2>{title}</h2>
    <ul>{children}</ul>
  </section>
);

export function Options() {
  const { display, words, change } = useScreen();
  const { languages, sound, vibration, doNotDisturb, quietHours } = display.settings;
  const others = languages.filter((code) => code !== 'es');
  const preference = (label: string, isOn: boolean, bodyFor: (on: boolean) => object) => (
    <Row
      label={label}
      value={isOn ? 'on' : 'off'}
      choose={(value) => change('PATCH', 'wea/settings', bodyFor(value === 'on'))}
    />
  );
  return (
    <>
      {(['alerts', 'tests'] as const).map((name) => (
        <Group key={name} title={words.sections[name]}>
          {display.menu.map((item) => item.section === name && <Item key={item.option} {...item} />)}
        </Group>
      ))}
      <Group title={words.choices.dnd}>
        {preference(words.deferNow, doNotDisturb, (on) => ({ doNotDisturb: on }))}
        {quietHours && (
          <li>
            <span>{words.quietHours}</span>
            <strong>{`${quietHours.from}–${quietHours.to}`}</strong>
          </li>
        )}
      </Group>
      <Group title={words.signals}>
        {preference(words.spanish, languages.includes('es'), (on) => ({
          languages: on ? [...others, 'es'] : others.length ? others : ['en'],
        }))}
        {preference(words.sound, sound, (on) => ({ sound: on }))}
        {preference(words.vibration, vibration, (on) => ({ vibration: on }))}
      </Group>
    </>
  );
}
