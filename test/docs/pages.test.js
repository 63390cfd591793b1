// Every page of the manual: its links lead somewhere, and its settings load.

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse, stringify } from 'smol-toml';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseConfig } from '../../dist/config/load.js';
import { PAGES, ROOT, readPage } from '../support/manual.js';

/** As GitHub makes them. */
const anchorsOf = ({ prose }) =>
  [...prose.matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

const linksOf = ({ path, prose }) =>
  [...prose.matchAll(/\]\((?![a-z]+:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, file, anchor]) => ({
    from: path,
    to: file ? join(dirname(path), file) : path,
    anchor,
  }));

const sourcesIn = (folder) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => /\.(tsx?|service)$/.test(name) && !name.includes('generated'))
    .map((name) => ({ path: join(folder, name), text: readFileSync(join(ROOT, folder, name), 'utf8') }));

const broken = (links) =>
  links
    .filter(({ to, anchor }) => !existsSync(join(ROOT, to)) || (anchor && !anchorsOf(readPage(to)).includes(anchor)))
    .map(({ from, to, anchor }) => `${from}: ${to}${anchor ? `#${anchor}` : ''}`);

test('every link leads to a file and a heading', () => {
  const links = PAGES.flatMap(linksOf);
  assert.ok(links.some(({ anchor }) => anchor));
  assert.equal(broken(links), []);
});

test('every page that a message or a comment names is there', () => {
  const links = ['host', 'assembly', 'firmware']
    .flatMap(sourcesIn)
    .flatMap(({ path, text }) =>
      [...text.matchAll(/(docs\/[\w/-]+\.md)(?:#([\w-]+))?/g)].map(([, to, anchor]) => ({ from: path, to, anchor })),
    );
  assert.ok(links.length);
  assert.equal(broken(links), []);
});

test('the README leads to every page, and every picture is shown', () => {
  const listed = linksOf(readPage('README.md')).map(({ to }) => to);
  const shown = PAGES.flatMap(linksOf).map(({ to }) => to);
  const files = readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => join('docs', name));
  const isLost = (file) => file.includes('.') && !(file.endsWith('.md') ? listed : shown).includes(file);
  assert.equal(files.filter(isLost), []);
});

test('every settings example loads, alone or in the smallest station', () => {
  const examples = ({ blocks }) => blocks.filter(({ language }) => language === 'toml').map(({ code }) => code);
  const smallest = parse(examples(readPage('docs/config.md'))[0]);
  const mistakes = PAGES.flatMap((page) =>
    examples(page).flatMap((example) => {
      for (const [, name] of example.matchAll(/\$\{(\w+)\}/g)) process.env[name] ??= 'secret';
      try {
        const tables = parse(example);
        parseConfig(tables.station ? example : stringify({ ...smallest, ...tables }), page.path);
        return [];
      } catch (error) {
        return `${page.path}: ${error.message}`;
      }
    }),
  );
  assert.equal(mistakes, []);
});

test('the page on the HTTP API has every route', () => {
  const { prose } = readPage('docs/http-api.md');
  const routes = sourcesIn('host/console/routes').flatMap(({ text }) =>
    [...text.matchAll(/\.(get|post|put|patch|delete)(?:<.*>)?\(\s*'(\/.*?)'/g)].map(
      ([, method, path]) => `${method.toUpperCase()} ${path.replace(/:\w+/g, (name) => name.slice(1).toUpperCase())}`,
    ),
  );
  assert.ok(routes.includes('GET /api/hazards/ID/map'));
  const isMissing = (route) => !prose.includes(`\`${route}\``) && !prose.includes(`\`${route}?`);
  assert.equal(routes.filter(isMissing), []);
});

test.run();
