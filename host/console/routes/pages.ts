// The pages, and the styles and scripts that they load. They hold no data, so they need no login.

import type { FastifyInstance } from 'fastify';
import { ASSETS } from '../generated/assets.js';
import { needs } from '../guard.js';

/** `name` is that of its script in page/. */
export type Page = [path: string, name: string, title: string];

export const CONSOLE_PAGES: Page[] = [
  ['/', 'console', 'Tocsin'],
  ['/display', 'display', 'Emergency alerts'],
  ['/crawl', 'crawl', 'Alert crawl'],
];

const TYPES: Record<string, string> = { js: 'text/javascript', css: 'text/css', svg: 'image/svg+xml' };

const shell = (name: string, title: string): string => `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="/assets/icon.svg">
<link rel="stylesheet" href="/assets/${name}.css">
<script type="module" src="/assets/${name}.js"></script>
</head>
<body>
<noscript><p class="banner">This page needs JavaScript. Turn it on for this address.</p></noscript>
<div id="page"></div>
<div id="toasts" role="status"></div>
</body>
</html>
`;

export function pageRoutes(app: FastifyInstance, pages: Page[]): void {
  const serve = (path: string, type: string | undefined, text: string) =>
    app.get(path, needs('public'), (_, reply) => reply.type(`${type}; charset=utf-8`).send(text));
  for (const [path, name, title] of pages) serve(path, 'text/html', shell(name, title));
  for (const [name, text] of Object.entries(ASSETS)) serve(`/assets/${name}`, TYPES[name.replace(/.*\./, '')], text);
}
