// The options menu: ATIS-0700036 Annex A, or the proposal's nested one. The receiver says which rows there are.

import type { WeaChoice, WeaMenuItem } from '../../wea/options.js';
import type { Display } from '../routes/wea.js';
import { button, type Child, h } from './dom.js';
import { type Language, WORDS, type Words } from './words.js';

export type Change = (method: string, path: string, body?: object) => void;

interface Row {
  id: string;
  label: string;
  depth: number;
  value: WeaChoice;
  shown: WeaChoice[];
  open: WeaChoice[];
  choose(value: WeaChoice): void;
}

function drawRow({ id, label, depth, value, shown, open, choose }: Row, words: Words): HTMLElement {
  const choices = shown.map((choice) =>
    button(words.choices[choice], () => choice !== value && choose(choice), {
      id: `${id}-${choice}`,
      'aria-pressed': `${choice === value}`,
      disabled: !open.includes(choice),
    }),
  );
  const control = shown.length
    ? h('div', { class: 'choices', role: 'group', 'aria-label': label }, choices)
    : h('strong', {}, words.always);
  return h('li', { class: `depth-${depth}` }, h('span', {}, label), control);
}

export function drawOptions({ menu, settings }: Display, language: Language, change: Change): Child {
  const words = WORDS[language];
  const isNested = settings.profile === 'proposed';
  const drawItem = ({ option, section, label, depth, value, choices }: WeaMenuItem): Child => {
    const isImminent = !isNested && (option === 'severe' || option === 'extreme');
    const shown: WeaChoice[] =
      option === 'national' ? [] : isNested && section === 'alerts' ? ['on', 'dnd', 'off'] : ['on', 'off'];
    const choose = (chosen: WeaChoice) => change('PUT', `wea/options/${option}`, { value: chosen });
    return [
      isImminent && option === 'severe' && h('li', {}, h('span', {}, words.imminent)),
      drawRow(
        { id: option, label: label[language], depth: isImminent ? 1 : depth, value, shown, open: choices, choose },
        words,
      ),
    ];
  };
  const preference = (id: 'spanish' | 'sound' | 'vibration', isOn: boolean, bodyFor: (on: boolean) => object) => {
    const both: WeaChoice[] = ['on', 'off'];
    const choose = (value: WeaChoice) => change('PATCH', 'wea/settings', bodyFor(value === 'on'));
    return drawRow(
      { id, label: words[id], depth: 0, value: isOn ? 'on' : 'off', shown: both, open: both, choose },
      words,
    );
  };
  const others = settings.languages.filter((code) => code !== 'es');
  const group = (title: string, rows: Child) => h('section', { class: 'menu' }, h('h2', {}, title), h('ul', {}, rows));
  return [
    (['alerts', 'tests'] as const).map((name) =>
      group(words.sections[name], menu.filter(({ section }) => section === name).map(drawItem)),
    ),
    group(words.signals, [
      preference('spanish', settings.languages.includes('es'), (on) => ({
        languages: on ? [...others, 'es'] : others.length ? others : ['en'],
      })),
      preference('sound', settings.sound, (sound) => ({ sound })),
      preference('vibration', settings.vibration, (vibration) => ({ vibration })),
    ]),
  ];
}
