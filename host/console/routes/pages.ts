// The two pages, and the styles and scripts that they load. They hold no data, so they need no login.

import { readdirSync, readFileSync } from 'node:fs';
import type { FastifyInstance } from 'fastify';
import { BASE_STYLE } from '../assets/base-style.js';
import { CONSOLE_STYLE } from '../assets/console-style.js';
import { DISPLAY_STYLE } from '../assets/display-style.js';
import { CONSOLE_PAGE, DISPLAY_PAGE, ICON } from '../assets/markup.js';
import { needs } from '../guard.js';

const SCRIPTS = new URL('../page/', import.meta.url);

export function pageRoutes(app: FastifyInstance): void {
  const serve = (path: string, type: string, text: string) =>
    app.get(path, needs('public'), (_, reply) => reply.type(`${type}; charset=utf-8`).send(text));
  serve('/', 'text/html', CONSOLE_PAGE);
  serve('/display', 'text/html', DISPLAY_PAGE);
  serve('/assets/icon.svg', 'image/svg+xml', ICON);
  serve('/assets/console.css', 'text/css', BASE_STYLE + CONSOLE_STYLE);
  serve('/assets/display.css', 'text/css', BASE_STYLE + DISPLAY_STYLE);
  for (const name of readdirSync(SCRIPTS).filter((each) => each.endsWith('.js')))
    serve(`/assets/${name}`, 'text/javascript', readFileSync(new URL(name, SCRIPTS), 'utf8'));
}
