// What the rules of the spoken form are made of. They run in order, each over the whole text.

/** The text on each side of a match, as far as any rule looks. */
export interface Around {
  before: string;
  after: string;
}

export type Rule = (text: string) => string;

const CONTEXT_LENGTH = 80;

/**
 * A private-use character stands for an entry of the user's dictionary, and counts as a word. The letters are only the
 * Latin ones: with all of Unicode's the rules take much longer to compile, and a station waits while they do.
 */
const LETTER = String.raw`[A-Za-z\dªºÀ-ÖØ-öø-ɏ\p{Co}]`;
/** A capitalized word that is not all capitals. */
export const NAME = String.raw`(?:[A-ZÀ-Þ][A-Za-zÀ-ÿ'.-]{0,30}[a-zß-ÿ]|\p{Co})`;

/** A pattern written with no doubled backslashes, in which `«` and `»` are the edges of a word. */
export function pattern(parts: TemplateStringsArray, ...values: string[]): RegExp {
  const source = String.raw(parts, ...values);
  return new RegExp(source.replaceAll('«', `(?<!${LETTER})`).replaceAll('»', `(?!${LETTER})`), 'u');
}

export const anyCase = ({ source }: RegExp): RegExp => new RegExp(source, 'iu');

/** Longest first, so that none hides another. */
export const anyOf = (words: Iterable<string>): string =>
  `(?:${[...words]
    .sort((a, b) => b.length - a.length)
    .map((word) => word.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&'))
    .join('|')})`;

/** A table written as `key=value, key=value`. */
export const tableOf = (entries: string): ReadonlyMap<string, string> =>
  new Map(entries.split(/,\s+/).map((entry) => entry.trim().split('=') as [string, string]));

/** `say` gets the match's groups, empty where they took no part. It leaves a match alone by giving undefined. */
export function rule(
  { source, flags }: RegExp,
  say: string | ((groups: string[], around: Around) => string | undefined),
): Rule {
  const everywhere = new RegExp(source, `${flags}g`);
  if (typeof say === 'string') return (text) => text.replace(everywhere, say);
  return (text) =>
    text.replace(everywhere, (match, ...rest) => {
      const at: number = rest.at(-2);
      const end = at + match.length;
      const around = {
        before: text.slice(Math.max(at - CONTEXT_LENGTH, 0), at),
        after: text.slice(end, end + CONTEXT_LENGTH),
      };
      const groups = rest.slice(0, -2).map((group) => group ?? '');
      return say(groups, around) ?? match;
    });
}

/** An abbreviation's full stop is kept only where it may also end the sentence. */
export const stopIfLast = (dot: string, after: string): string => (/^\s*[\p{Ll},;:()]/u.test(after) ? '' : dot);
