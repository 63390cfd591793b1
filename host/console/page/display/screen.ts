// What every part of the WEA display knows.

import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Display } from '../../routes/wea.js';
import type { Language, Words } from '../shared/words.js';

export interface Screen {
  display: Display;
  language: Language;
  words: Words;
  /** Asks the station for a change, and shows its effect. */
  change(method: string, path: string, body?: object): void;
}

export const ScreenContext = createContext({} as Screen);
export const useScreen = (): Screen => useContext(ScreenContext);
