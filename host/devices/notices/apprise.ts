// Apprise, which knows a hundred services: through its API, or its command. Either reports one failure for all the
// services behind it, and only its log tells whether some of them got the notice.

import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { HookResult } from '../hooks/hook.js';
import { PUSHOVER_LEVELS } from './pushover.js';
import { cut, type Notice, type NoticeService, type SendOptions, type Urgency } from './service.js';
import { ask, formOf, resultOf } from './web.js';

/** The plugins in `HAS_PRIORITY` read these names of priorities alike. */
const LEVELS: Record<Urgency, { type: string; priority: string }> = {
  urgent: { type: 'failure', priority: 'emergency' },
  high: { type: 'warning', priority: 'high' },
  normal: { type: 'info', priority: 'normal' },
  low: { type: 'info', priority: 'moderate' },
};
const HAS_PRIORITY = /^(ntfys?|gotifys?|prowl|join):/i;
const MAX_TITLE_LENGTH = 250;
/** Apprise cuts nothing unless a service's URL says so. With its title, this fits Pushover, Discord and Telegram. */
const MAX_API_BODY_LENGTH = 1024;
/** The command is told to cut, but older ones add the title afterward, and so pass Discord's 2,000. */
const MAX_BODY_LENGTH = 1700;
const MAX_LOG_LENGTH = 65_536;
const SOME_FAILED = 424;

interface LogLine {
  level: string;
  text: string;
}

const complaintsIn = (log: LogLine[]): string[] => [
  ...new Set(log.filter(({ level }) => /^(WARNING|ERROR|CRITICAL)$/.test(level)).map(({ text }) => text)),
];

/** Nearly every plugin logs a success with this word. The API's answer has no field for it. */
const someWent = (log: LogLine[]): boolean => log.some(({ level, text }) => level === 'INFO' && /^Sent /.test(text));

const partly = (reason: string): HookResult => ({
  ok: false,
  isFinal: true,
  isPartial: true,
  reason: `it is not sent again, as some of its services may have it; ${reason}`,
});

async function postToApi(address: string, notice: Notice, options: SendOptions): Promise<HookResult> {
  const { title, body, urgency, audio } = notice;
  const url = new URL(address);
  // With no tag, a service that has one is left out.
  if (!url.searchParams.has('tag') && !url.searchParams.has('tags')) url.searchParams.set('tag', 'all');
  const fields = { title, body: cut(body, MAX_API_BODY_LENGTH), type: LEVELS[urgency].type, format: 'text' };
  const headers = { accept: 'application/json', 'x-apprise-log-level': 'info' };
  const answer = await ask(url, { headers, body: audio ? formOf(fields, 'attach', audio) : fields }, options);
  const { error, details } = answer.fields;
  if (answer.status === 204) return { ok: false, isFinal: true, reason: 'it has no services under that key' };
  if (answer.status !== SOME_FAILED) return resultOf(answer, error);
  const log = (Array.isArray(details) ? details : [])
    .filter(Array.isArray)
    .map((line) => ({ level: String(line[0]), text: String(line.at(-1)) }));
  const complaints = complaintsIn(log);
  const reason = `it answered ${SOME_FAILED}: ${complaints.join(' ') || (error ?? 'a service failed')}`;
  return complaints.length && !someWent(log) ? { ok: false, reason } : partly(reason);
}

/** What the address itself sets is kept. */
function withDefaults(url: string, urgency: Urgency): string {
  const priority = HAS_PRIORITY.test(url) ? { priority: LEVELS[urgency].priority } : {};
  const defaults = { overflow: 'truncate', ...(/^pover:/i.test(url) ? PUSHOVER_LEVELS[urgency] : priority) };
  const added = Object.entries(defaults).filter(([name]) => !new RegExp(`[?&]${name}=`, 'i').test(url));
  return added.reduce((all, [name, value]) => `${all}${all.includes('?') ? '&' : '?'}${name}=${value}`, url);
}

async function runProgram(url: string, notice: Notice, options: SendOptions): Promise<HookResult> {
  const { title, body, urgency, audio } = notice;
  const { runCommand } = await import('../hooks/run.js');
  const folder = await mkdtemp(join(tmpdir(), 'tocsin-notice-'));
  try {
    // On the command line, any user of the machine could read the address.
    const settings = join(folder, 'apprise.cfg');
    await writeFile(settings, `${withDefaults(url, urgency)}\n`);
    const command = ['apprise', '-vv', `--config=${settings}`, `--title=${title}`];
    command.push(`--notification-type=${LEVELS[urgency].type}`);
    if (audio) {
      await writeFile(join(folder, audio.name), audio.bytes);
      command.push(`--attach=${join(folder, audio.name)}`);
    }
    let output = '';
    const onOutput = (text: string) => (output = (output + text).slice(0, MAX_LOG_LENGTH));
    const result = await runCommand({ kind: 'command', command }, cut(body, MAX_BODY_LENGTH), { ...options, onOutput });
    if (result.ok) return result;
    const lines = output.matchAll(/^[\d :,-]{23} - ([A-Z]+) - (.*)/gm);
    const log = Array.from(lines, ([, level = '', text = '']) => ({ level, text }));
    const reason = complaintsIn(log).join(' ') || result.reason;
    return someWent(log) ? partly(reason) : { ok: false, reason };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

export const apprise: NoticeService = {
  title: 'Apprise',
  keys: {
    url: { label: 'Apprise URL', example: 'tgram://…', help: 'Or the address of an Apprise API.', isSecret: true },
  },
  address: {
    pattern: /^[a-z\d+]+:\/\//i,
    words: 'an Apprise URL, or an Apprise API such as "http://HOST:8000/notify/KEY"',
  },
  takesAudio: true,
  send: ({ url }, notice, options) =>
    (/^https?:/i.test(url) ? postToApi : runProgram)(
      url,
      { ...notice, title: cut(notice.title, MAX_TITLE_LENGTH) },
      options,
    ),
};
