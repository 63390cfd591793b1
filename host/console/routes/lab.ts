// The lab report on an uploaded recording. `tocsin analyze` makes it, one at a time and at a low priority.

import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { getPriority, setPriority, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { ByteReader } from '../../audio/byte-reader.js';
import { memorySource } from '../../audio/byte-source.js';
import { formatOf } from '../../audio/format-of.js';
import { rawRatesFor } from '../../audio/raw-rates.js';
import { table, text } from '../../config/fields.js';
import { MAX_SAMPLE_RATE_HZ, MIN_SAMPLE_RATE_HZ } from '../../core/load.js';
import type { LabReport } from '../../lab/report.js';
import { checked, Refusal } from '../refusal.js';
import type { StationLink } from '../station-link.js';

export interface LabAnswer {
  page: string;
  report: LabReport;
  /** The rate at which audio with no header was read. */
  rawRateHz?: number;
}

const RATE = `a sample rate of ${MIN_SAMPLE_RATE_HZ} to ${MAX_SAMPLE_RATE_HZ} Hz`;
const COMMAND = fileURLToPath(new URL('../../cli/main.js', import.meta.url));
const UPLOAD = table({
  name: text('a file name').default('recording'),
  rate: z.coerce.number(RATE).int(RATE).min(MIN_SAMPLE_RATE_HZ, RATE).max(MAX_SAMPLE_RATE_HZ, RATE).optional(),
});
const TIME_LIMIT_MS = 100_000;
const NICENESS = 10;
/** A short alert's page is about half a megabyte. */
const KEPT_BYTES = 32 << 20;
/** What a file system allows. */
const MAX_NAME_BYTES = 255;
const PAGE_POLICY =
  "default-src 'none'; img-src data:; style-src 'unsafe-inline'; frame-ancestors 'self'; sandbox allow-same-origin";

/** The name as it came, but for what no file's name can be or hold. */
function fileNameOf(given: string): string {
  const letters = [...given.replace(/[/\p{Cc}]/gu, '_').replace(/^(-|\.\.?)$/, '_')].slice(-MAX_NAME_BYTES);
  while (Buffer.byteLength(letters.join('')) > MAX_NAME_BYTES) letters.shift();
  return letters.join('');
}

/** What is no audio at all is left for the command to refuse. */
async function isRaw(body: Buffer, name: string): Promise<boolean> {
  const found = await formatOf(new ByteReader(memorySource(body)), name).catch(() => undefined);
  return found?.is === 'bare' && !found.telephone;
}

/** The page is written beside `folder`, where no upload's name can clash with it. */
function analyze(folder: string, name: string, rateHz: number | undefined, signal: AbortSignal): Promise<LabReport> {
  const rate = rateHz ? ['--rate', `${rateHz}`] : [];
  const args = [COMMAND, 'analyze', '--json', '--html', '../report.html', ...rate, '--', name];
  const options = { cwd: folder, timeout: TIME_LIMIT_MS, maxBuffer: 1 << 26, signal };
  return new Promise((resolve, reject) => {
    const { pid } = execFile(process.execPath, args, options, (error, stdout, stderr) => {
      const cause =
        /^tocsin: (.*)/m.exec(stderr)?.[1] ?? 'The analysis ran out of time or memory. Send a shorter recording.';
      if (error) reject(new Refusal(422, cause));
      else resolve(JSON.parse(stdout));
    });
    if (pid) setPriority(pid, Math.max(getPriority(), NICENESS));
  });
}

export function labRoutes(app: FastifyInstance, link: StationLink): void {
  const pages = new Map<string, Buffer>();
  const ending = new AbortController();
  process.on('exit', () => ending.abort());
  let isBusy = false;

  function keep(id: string, page: Buffer): void {
    let bytes = page.length;
    for (const [older, { length }] of [...pages].reverse()) {
      bytes += length;
      if (bytes > KEPT_BYTES) pages.delete(older);
    }
    pages.set(id, page);
  }

  app.register(async (scope) => {
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser('*', { parseAs: 'buffer' }, (_, body, done) => done(null, body));
    scope.post(
      '/api/lab',
      { bodyLimit: Math.round(link.setup.settings.upload_mb * 2 ** 20) },
      async ({ query, body }, reply): Promise<LabAnswer> => {
        const upload = checked(UPLOAD, query);
        const name = fileNameOf(upload.name);
        if (!(body instanceof Buffer && body.length))
          throw new Refusal(400, 'The body is empty. Send the recording as the body.');
        if (isBusy)
          throw new Refusal(429, 'Another recording is being analyzed. Try again shortly.', { retryAfterSeconds: 5 });
        isBusy = true;
        let folder: string | undefined;
        try {
          folder = await mkdtemp(join(tmpdir(), 'tocsin-lab-'));
          const inner = join(folder, 'upload');
          await mkdir(inner);
          await writeFile(join(inner, name), body);
          let rawRateHz = (await isRaw(body, name)) ? (upload.rate ?? rawRatesFor(name)[0]) : undefined;
          let report = await analyze(inner, name, rawRateHz, ending.signal);
          // A guess at the rate gives way to the one that the bursts show.
          if (rawRateHz && !upload.rate && report.cause?.sampleRateHz) {
            rawRateHz = report.cause.sampleRateHz;
            report = await analyze(inner, name, rawRateHz, ending.signal);
          }
          const id = randomUUID();
          keep(id, await readFile(join(folder, 'report.html')));
          reply.code(201);
          return { page: `/api/lab/${id}`, report, rawRateHz };
        } finally {
          isBusy = false;
          if (folder) await rm(folder, { recursive: true, force: true });
        }
      },
    );
  });

  app.get<{ Params: { id: string } }>('/api/lab/:id', ({ params }, reply) => {
    const page = pages.get(params.id);
    if (!page) throw new Refusal(404, 'That report is no longer kept. Send the recording again.');
    return reply.header('content-security-policy', PAGE_POLICY).type('text/html; charset=utf-8').send(page);
  });
}
