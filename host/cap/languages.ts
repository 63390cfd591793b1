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
