// HTML and SVG from templates in which every value is text, unless it was itself made here.

import { visible } from './format.js';

export class Markup {
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

type Value = Markup | string | number | null | undefined | false | Value[];

function sourceOf(value: Value): string {
  if (value instanceof Markup) return value.source;
  if (Array.isArray(value)) return value.map(sourceOf).join('');
  if (typeof value === 'number') return String(Math.round(value * 100) / 100);
  return visible(value || '').replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function html(strings: TemplateStringsArray, ...values: Value[]): Markup {
  return new Markup(strings.map((string, i) => string + sourceOf(values[i])).join(''));
}
