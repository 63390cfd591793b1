// The frame of the lab's pages, each of which needs no other file, no network and no script.

import { html, type Markup } from './markup.js';
import { STYLE } from './style.js';

/** A second guard: even a fault in the escaping could load and run nothing. */
const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

interface Page {
  /** What kind of page it is, what it is about, and what follows that in its heading. */
  kind: string;
  title: string;
  details?: Markup;
  /** Rules beyond those that all share. */
  style?: Markup;
}

export const renderPage = ({ kind, title, details, style }: Page, main: Markup): string =>
  html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1"><title>${title}: ${kind}</title>
<style>${STYLE}${style}</style></head><body>
<header><p class="note">${kind}</p><h1>${title}</h1>${details}</header>
<main>${main}
</main></body></html>
`.source;
