// How this one screen shows things: its language, type size and contrast (RQMT-0290). The browser remembers them.

import { useLayoutEffect, useState } from 'preact/hooks';
import { Button } from '../shared/controls.js';
import { type Language, WORDS } from '../shared/words.js';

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

function firstLook(): Look {
  const saved = stored();
  const language = new URLSearchParams(location.search).get('lang') ?? saved.language ?? navigator.language;
  return {
    language: language.startsWith('es') ? 'es' : 'en',
    scale: SCALES.find((scale) => scale === saved.scale) ?? 1,
    contrast: saved.contrast ?? matchMedia('(prefers-contrast: more)').matches,
  };
}

export function useLook(): [Look, (changes: Partial<Look>) => void] {
  const [look, setLook] = useState(firstLook);
  useLayoutEffect(() => {
    const root = document.documentElement;
    root.lang = look.language;
    root.style.setProperty('--scale', `${look.scale}`);
    root.classList.toggle('contrast', look.contrast);
    document.title = WORDS[look.language].title;
  }, [look]);
  function change(changes: Partial<Look>): void {
    setLook({ ...look, ...changes });
    localStorage.setItem(STORED, JSON.stringify({ ...look, ...changes }));
  }
  return [look, change];
}

export function LookControls({ look, change }: { look: Look; change(changes: Partial<Look>): void }) {
  const words = WORDS[look.language];
  const other = look.language === 'es' ? 'en' : 'es';
  const step = (by: number) => () => change({ scale: SCALES[SCALES.indexOf(look.scale) + by] ?? look.scale });
  const named = (id: 'smaller' | 'larger' | 'contrast') => ({ id, 'aria-label': words[id], title: words[id] });
  return (
    <>
      <Button {...named('smaller')} onPress={step(-1)} />
      <Button {...named('larger')} onPress={step(1)} />
      <Button
        {...named('contrast')}
        aria-pressed={look.contrast}
        onPress={() => change({ contrast: !look.contrast })}
      />
      <Button lang={other} onPress={() => change({ language: other })}>
        {words.otherLanguage}
      </Button>
    </>
  );
}
