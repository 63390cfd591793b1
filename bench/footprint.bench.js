// `tocsin wea preview --cells` on a million cells, as a whole process, beside csv-parse with point-in-polygon.
// The peer only picks the cells that touch the area. Tocsin also measures each carrier's footprint and draws the map.
// --cells=N changes the size, and --keep leaves the files.

import { spawnSync } from 'node:child_process';
import { appendFileSync, closeSync, createReadStream, mkdtempSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createGunzip, gzipSync } from 'node:zlib';
import { Random } from '../test/support/random.js';
import { flag, row } from './measure.js';

const CELLS = Number(flag('cells') ?? 1_000_000);
const MAIN = fileURLToPath(new URL('../dist/cli/tocsin.cjs', import.meta.url));
const HEADER = 'radio,mcc,net,area,cell,unit,lon,lat,range,samples,changeable,created,updated,averageSignal\n';
const NETWORKS = ['310,260', '310,410', '311,480'];
const M_PER_DEG = 111_195;

/** 100 points, the most that WEA allows, about 90 km across. */
const RING = Array.from({ length: 100 }, (_, i) => {
  const angle = (2 * Math.PI * (i % 99)) / 99;
  const reach = 0.4 + 0.1 * Math.sin(3 * angle) + 0.05 * Math.cos(7 * angle);
  return [35.5 + reach * Math.sin(angle), -97.5 + reach * Math.cos(angle)].map((degrees) => +degrees.toFixed(4));
});

async function peer(file) {
  const [{ parse }, { default: inside }] = await Promise.all([import('csv-parse'), import('point-in-polygon')]);
  const touches = (lat, lon, rangeDeg) => {
    if (Math.abs(lat - 35.5) > 0.6 + rangeDeg || Math.abs(lon + 97.5) > 0.6 + 2 * rangeDeg) return false;
    if (inside([lat, lon], RING)) return true;
    const squeeze = Math.cos((lat * Math.PI) / 180);
    return RING.slice(1).some((to, i) => {
      const [x, y] = [(RING[i][1] - lon) * squeeze, RING[i][0] - lat];
      const [dx, dy] = [(to[1] - RING[i][1]) * squeeze, to[0] - RING[i][0]];
      const along = Math.max(0, Math.min(1, -(x * dx + y * dy) / (dx * dx + dy * dy)));
      return (x + along * dx) ** 2 + (y + along * dy) ** 2 <= rangeDeg ** 2;
    });
  };
  let count = 0;
  const rows = createReadStream(file)
    .pipe(createGunzip())
    .pipe(parse({ from_line: 2 }));
  rows.on('data', (fields) => {
    count += touches(+fields[7], +fields[6], fields[8] / M_PER_DEG);
  });
  rows.on('end', () => console.log(`would broadcast: ${count}`));
}

/** Cells crowd into towns, and most have a short range. */
function writeCells(file, [south, west, heightDeg, widthDeg]) {
  const source = new Random(17);
  const random = () => source.next();
  const towns = Array.from({ length: 3000 }, () => [south + heightDeg * random(), west + widthDeg * random()]);
  writeFileSync(file, gzipSync(HEADER));
  for (let first = 0; first < CELLS; first += 50_000) {
    const lines = Array.from({ length: Math.min(50_000, CELLS - first) }, (_, i) => {
      const town = towns[Math.floor(towns.length * random() ** 2)];
      const [lat, lon] = town.map((degrees) => (degrees + (heightDeg / 25) * (random() - random())).toFixed(6));
      const rangeM = Math.round(500 * 40 ** (random() ** 2));
      return `LTE,${NETWORKS[i % 3]},${i % 9000},${first + i},0,${lon},${lat},${rangeM},12,1,1700000000,1760000000,0\n`;
    });
    appendFileSync(file, gzipSync(lines.join('')));
  }
}

function writeAlert(file, area) {
  const value = (tag, name, text) => `<${tag}><valueName>${name}</valueName><value>${text}</value></${tag}>`;
  writeFileSync(
    file,
    `<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2"><identifier>bench</identifier><sender>a@example.org</sender>
<sent>2026-06-08T13:00:00-05:00</sent><status>Actual</status><msgType>Alert</msgType><scope>Public</scope>
<info><event>Benchmark</event>${value('parameter', 'WEAHandling', 'WEA Test')}${value('parameter', 'CMAMtext', 'A test.')}
<area>${area.shape ?? ''}${value('geocode', 'SAME', area.code)}</area></info></alert>`,
  );
}

/** The process reports its own CPU time and peak memory as it ends. */
function measure(args, output = 'pipe') {
  const report = 'process.on("exit", () => console.error(JSON.stringify(process.resourceUsage())))';
  const startMs = performance.now();
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['--import', `data:text/javascript,${report}`, ...args],
    {
      encoding: 'utf8',
      stdio: ['ignore', output, 'pipe'],
    },
  );
  if (status !== 0) throw new Error(stderr);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr.trim().split('\n').at(-1));
  return {
    wallS: (performance.now() - startMs) / 1000,
    cpuS: (userCPUTime + systemCPUTime) / 1e6,
    megabytes: Math.round((maxRSS * 1024) / 1e6),
    count: /would broadcast: ([\d,]+)/.exec(stdout)?.[1].replaceAll(',', '') ?? '',
  };
}

function compare() {
  const folder = mkdtempSync(join(tmpdir(), 'tocsin-bench-'));
  const path = (name) => join(folder, name);
  writeAlert(path('polygon.xml'), { shape: `<polygon>${RING.join(' ')}</polygon>`, code: '040109' });
  writeAlert(path('nation.xml'), { code: '000000' });
  writeCells(path('nation.csv.gz'), [26, -123, 22, 53]);
  writeCells(path('local.csv.gz'), [35, -98, 1, 1]);
  const ours = (alert, cells, ...more) => [MAIN, 'wea', 'preview', path(alert), '--cells', path(cells), ...more];
  const show = (name, { wallS, cpuS, megabytes, count }, against) =>
    row(
      name,
      count,
      wallS.toFixed(2),
      cpuS.toFixed(2),
      megabytes,
      against ? `${(against.cpuS / cpuS).toFixed(1)}x` : '',
    );

  console.log(`${CELLS} cells, gzipped.`);
  row('', 'broadcasting', 'wall s', 'CPU s', 'peak MB', 'speed');
  for (const spread of ['nation', 'local']) {
    const cells = `${spread}.csv.gz`;
    const theirs = measure([fileURLToPath(import.meta.url), `--peer=${path(cells)}`]);
    show(`${spread}: peer`, theirs, theirs);
    show(
      `${spread}: Tocsin, with the map`,
      measure(ours('polygon.xml', cells, '--svg', path(`${spread}.svg`))),
      theirs,
    );
  }
  const lines = openSync(path('cells.json'), 'w');
  show('local: every cell as JSON', measure(ours('polygon.xml', 'local.csv.gz', '--json'), lines));
  closeSync(lines);
  show('a national alert, with the map', measure(ours('nation.xml', 'nation.csv.gz', '--svg', path('all.svg'))));
  if (process.argv.includes('--keep')) console.log(`The files are in ${folder}.`);
  else rmSync(folder, { recursive: true });
}

if (flag('peer')) await peer(flag('peer'));
else compare();
