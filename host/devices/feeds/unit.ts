// Another unit's console, as the place that a feed of the kind `tocsin` polls.

import type { IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { MAX_CAP_BYTES, quote } from '../../cap/limits.js';
import { TocsinError } from '../../errors.js';
import { exchange, readStart } from '../http.js';
import type { AskUnit, UnitReading } from './feed.js';
import type { PollContext, Poller } from './poller.js';
import { logged } from './server.js';

/** The largest alert, with JSON's escapes. */
const MAX_ANSWER_CHARACTERS = 2 * MAX_CAP_BYTES;
const READY_CHECK_MS = 100;

const HINTS: Record<number, string> = {
  401: "Set this feed's token to one from `tocsin access token` on that unit",
  404: 'It is no Tocsin console, or one of an earlier release',
};

async function readAnswer(response: IncomingMessage): Promise<unknown> {
  const chunks: string[] = [];
  const { statusCode: status = 0 } = response;
  let length = 0;
  if (status !== 200) chunks.push(await readStart(response, 2000));
  else {
    for await (const chunk of response.setEncoding('utf8')) {
      length += chunk.length;
      if (length > MAX_ANSWER_CHARACTERS) throw new TocsinError('the answer is over 32 MB');
      chunks.push(chunk);
    }
  }
  let body: { error?: unknown } | undefined;
  try {
    body = JSON.parse(chunks.join(''));
  } catch {
    // The status, or else the reader, says what is wrong.
  }
  if (status === 200) return body;
  const hint = HINTS[status] ?? (typeof body?.error === 'string' && `It says ${quote(body.error, 200)}`);
  throw new TocsinError(`the server answered ${status}${hint ? `. ${hint}` : ''}`);
}

/** It follows no redirect, so the token goes to this address alone. */
export function unitPoller(
  base: URL,
  { token, reading }: { token?: string; reading: UnitReading },
  { timeoutMs: usualMs, signal }: PollContext,
): Poller {
  const headers = { 'user-agent': 'tocsin', ...(token && { authorization: `Bearer ${token}` }) };
  const ask: AskUnit = (question, timeoutMs = usualMs) => {
    const url = new URL(base);
    url.pathname = `${url.pathname.replace(/\/$/, '')}/api/messages`;
    for (const [name, value] of Object.entries(question))
      if (value !== undefined) url.searchParams.set(name, `${value}`);
    return exchange(url, { headers, timeoutMs, signal }, readAnswer);
  };
  return {
    name: logged(base),
    async poll() {
      while (!reading.isReady()) await sleep(READY_CHECK_MS, undefined, { signal });
      await reading.read(ask, logged(base));
      return 0;
    },
  };
}
