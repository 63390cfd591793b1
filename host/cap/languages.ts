// Which <info> blocks a station renders (ECIG 3.7).

import type { CapInfo } from './alert.js';

export const DEFAULT_LANGUAGE = 'en-US';

export function isLanguageTag(tag: string): boolean {
  return /^[a-z]{2,3}(-[a-z\d]{1,8}){0,4}$/i.test(tag);
}

/** `es` for `es-US`. */
export function baseLanguage(tag: string): string {
  return tag.toLowerCase().split(/[-_]/, 1)[0] ?? '';
}

/** The first block in exactly this language, or else in any variety of it. */
export function blockIn(infos: readonly CapInfo[], tag: string): CapInfo | undefined {
  const [exact, base] = [tag.toLowerCase(), baseLanguage(tag)];
  return (
    infos.find(({ language }) => language.toLowerCase() === exact) ??
    infos.find(({ language }) => baseLanguage(language) === base)
  );
}

/** In the order wanted. With none of them it is English, and with no English the first: an alert must still air. */
export function chooseBlocks(infos: readonly CapInfo[], wanted: readonly string[]): CapInfo[] {
  const chosen = [...new Set(wanted.flatMap((tag) => blockIn(infos, tag) ?? []))];
  if (chosen.length) return chosen;
  const english = blockIn(infos, DEFAULT_LANGUAGE);
  return english ? [english] : infos.slice(0, 1);
}

// Common words of alerts that belong to one of the two languages alone, and are rare in the names of places.
const ENGLISH_WORDS =
  /(?<!\p{L})(the|and|of|to|is|are|in|on|at|for|from|with|will|this|that|you|your|be|or|not|do|if|now|until|take|move|stay|leave|avoid|seek|evacuate|shelter|warning|boil|test)(?!\p{L})/giu;
const SPANISH_WORDS =
  /(?<!\p{L})(el|la|los|las|de|del|y|en|que|por|para|con|una?|es|está|esta|se|su|sus|al|si|hasta|ahora|aviso|busque|evite|evacue|salga|refugio|prueba|\p{L}+ción)(?!\p{L})/giu;

/** For text that is one or the other. Where it gives no sign, `context` decides; where that gives none, it is not. */
export function isEnglishNotSpanish(text: string, context = ''): boolean {
  const lead = (words: string): number => {
    // The start is enough, and a description can run to megabytes.
    const start = words.slice(0, 2000);
    return (start.match(ENGLISH_WORDS)?.length ?? 0) - (start.match(SPANISH_WORDS)?.length ?? 0);
  };
  return (lead(text) || lead(context)) > 0;
}
