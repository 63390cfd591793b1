// How this one screen shows things: its language, type size and contrast (RQMT-0290). The browser remembers them.

import { button, type Child } from './dom.js';
import { type Language, WORDS } from './words.js';

interface Look {
  language: Language;
  scale: number;
  contrast: boolean;
}

const STORED = 'tocsin-display-1';
const SCALES = [0.85, 1, 1.25, 1.5, 2];

function stored(): Partial<Look> {
  try {
    return JSON.parse(localStorage.getItem(STORED) ?? '') ?? {};
  } catch {
    return {};
  }
}

const saved = stored();
export const look: Look = {
  language: (new URLSearchParams(location.search).get('lang') ?? saved.language ?? navigator.language).startsWith('es')
    ? 'es'
    : 'en',
  scale: SCALES.find((scale) => scale === saved.scale) ?? 1,
  contrast: saved.contrast ?? matchMedia('(prefers-contrast: more)').matches,
};

export function applyLook(): void {
  const root = document.documentElement;
  root.lang = look.language;
  root.style.setProperty('--scale', `${look.scale}`);
  root.classList.toggle('contrast', look.contrast);
  document.title = WORDS[look.language].title;
}

export function lookControls(onChange: () => void): Child {
  const words = WORDS[look.language];
  const other = look.language === 'es' ? 'en' : 'es';
  const set = (changes: Partial<Look>) => () => {
    Object.assign(look, changes);
    applyLook();
    onChange();
    localStorage.setItem(STORED, JSON.stringify(look));
  };
  const step = (by: number) => set({ scale: SCALES[SCALES.indexOf(look.scale) + by] ?? look.scale });
  const named = (id: 'smaller' | 'larger' | 'contrast') => ({ id, 'aria-label': words[id], title: words[id] });
  return [
    button('A−', step(-1), named('smaller')),
    button('A+', step(1), named('larger')),
    button('', set({ contrast: !look.contrast }), { ...named('contrast'), 'aria-pressed': `${look.contrast}` }),
    button(words.otherLanguage, set({ language: other }), { id: 'language', lang: other }),
  ];
}
