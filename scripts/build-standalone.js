// Joins host/standalone into dist/tocsin.html: one file that works from disk, and whose policy lets it reach nothing.

import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { FOR_BROWSERS, licenseComment } from './build-browser.js';
import { licensesOf } from './build-page.js';

/** A WAV file that holds MP3 is left to the browser, whose decoder costs no space. */
const withoutMp3 = {
  name: 'without MP3',
  setup(build) {
    build.onLoad({ filter: /read-mp3\.ts$/ }, () => ({
      contents:
        "export function readMp3() { throw new Error('The MP3 audio in it cannot be read. Convert it to plain WAV.'); }",
    }));
  },
};

export async function buildStandalone() {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  const { outputFiles, metafile } = await (await import('esbuild')).build({
    ...FOR_BROWSERS,
    plugins: [...FOR_BROWSERS.plugins, withoutMp3],
    entryPoints: ['host/standalone/main.tsx'],
    // The splitters share a file with the command's decoder, which the page never calls.
    external: ['node-web-audio-api'],
    outdir: 'page',
    loader: { '.svg': 'dataurl' },
    define: { TOCSIN_VERSION: JSON.stringify(version) },
    metafile: true,
    write: false,
  });
  const [code, style] = ['.js', '.css'].map((ending) => outputFiles.find(({ path }) => path.endsWith(ending)).text);
  const script = `${code}${licenseComment()}\n${licensesOf(Object.keys(metafile.inputs))}`.replaceAll('\r', '');
  // esbuild escapes a closing tag, but these two would also keep the HTML parser from finding the script's end.
  if (/<!--|<script/i.test(script)) throw new Error('The script of tocsin.html must not hold "<!--" or "<script".');
  const hash = createHash('sha256').update(script).digest('base64');
  // `data:` is for the audio worklet. The lab report's frame inherits this policy, and has styles of its own.
  const policy =
    `default-src 'none'; script-src 'sha256-${hash}' 'wasm-unsafe-eval' data:; style-src 'unsafe-inline'; ` +
    "img-src data:; worker-src blob:; media-src blob:; base-uri 'none'; form-action 'none'";
  const icon = encodeURIComponent(readFileSync('host/console/page/icon.svg', 'utf8'));
  writeFileSync(
    'dist/tocsin.html',
    `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Tocsin: emergency alert decoder</title>
<link rel="icon" href="data:image/svg+xml,${icon}">
<style>${style}</style>
</head>
<body>
<noscript>This page decodes emergency alerts in your browser, and needs JavaScript to do it.</noscript>
<div id="page"></div>
<div id="toasts" role="status"></div>
<script>${script}</script>
</body>
</html>
`,
  );
}
