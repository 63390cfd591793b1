// The lab report on an uploaded recording. `tocsin analyze` makes it, one at a time and at a low priority.

import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { getPriority, setPriority, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { FastifyInstance } from 'fastify';
import { table, text } from '../../config/fields.js';
import { checked, Refusal } from '../refusal.js';
import type { StationLink } from '../station-link.js';

const COMMAND = fileURLToPath(new URL('../../cli/main.js', import.meta.url));
const UPLOAD = table({ name: text('a file name').default('recording') });
const TIME_LIMIT_MS = 100_000;
const NICENESS = 10;
const KEPT_PAGES = 4;
const PAGE_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; frame-ancestors 'self'; sandbox";

/** Resolves with the report as JSON. */
function analyze(folder: string, name: string, signal: AbortSignal): Promise<string> {
  const args = [COMMAND, 'analyze', '--json', '--html', '.report.html', '--', name];
  const options = { cwd: folder, timeout: TIME_LIMIT_MS, maxBuffer: 1 << 26, signal };
  return new Promise((resolve, reject) => {
    const { pid } = execFile(process.execPath, args, options, (error, stdout, stderr) => {
      const cause =
        /^tocsin: (.*)/m.exec(stderr)?.[1] ?? 'The analysis ran out of time or memory. Send a shorter recording.';
      if (error) reject(new Refusal(422, cause));
      else resolve(stdout);
    });
    if (pid) setPriority(pid, Math.max(getPriority(), NICENESS));
  });
}

export function labRoutes(app: FastifyInstance, link: StationLink): void {
  const pages = new Map<string, Buffer>();
  const ending = new AbortController();
  process.on('exit', () => ending.abort());
  let isBusy = false;

  app.register(async (scope) => {
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser('*', { parseAs: 'buffer' }, (_, body, done) => done(null, body));
    scope.post(
      '/api/lab',
      { bodyLimit: Math.round(link.setup.settings.upload_mb * 2 ** 20) },
      async ({ query, body }, reply) => {
        const name = checked(UPLOAD, query)
          .name.replace(/[^\w .()-]/g, '_')
          .slice(-80)
          .replace(/^[.-]/, '_');
        if (!(body instanceof Buffer && body.length))
          throw new Refusal(400, 'The body is empty. Send the recording as the body.');
        if (isBusy)
          throw new Refusal(429, 'Another recording is being analysed. Try again shortly.', { retryAfterSeconds: 5 });
        isBusy = true;
        let folder: string | undefined;
        try {
          folder = await mkdtemp(join(tmpdir(), 'tocsin-lab-'));
          await writeFile(join(folder, name), body);
          const report = JSON.parse(await analyze(folder, name, ending.signal));
          const id = randomUUID();
          pages.set(id, await readFile(join(folder, '.report.html')));
          if (pages.size > KEPT_PAGES) pages.delete(pages.keys().next().value as string);
          reply.code(201);
          return { page: `/api/lab/${id}`, report };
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
