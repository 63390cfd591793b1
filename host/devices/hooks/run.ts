// Runs a command or calls a webhook, once.

import { spawn } from 'node:child_process';
import { reasonOf } from '../device.js';
import { endOf, killGroup } from '../program.js';
import type { Hook, HookOptions, HookResult, RunHook } from './hook.js';

type Settings = HookOptions & { timeoutMs: number; onOutput?(text: string): void };

const failed = (reason: string): HookResult => ({ ok: false, reason });

export async function runCommand(
  hook: Hook & { kind: 'command' },
  line: string,
  settings: Settings,
): Promise<HookResult> {
  const { timeoutMs, signal, environment = {}, onOutput } = settings;
  const [program = '', ...args] = hook.command;
  // A hook must not speak to systemd for the station, and no variable can hold a NUL.
  const { NOTIFY_SOCKET: _, ...env } = process.env;
  for (const [name, value] of Object.entries(environment)) env[name] = value.replaceAll('\0', '');
  // In a process group of its own, so that stopping a script stops what it started.
  const detached = process.platform !== 'win32';
  const child = spawn(program, args, {
    cwd: hook.cwd,
    env,
    detached,
    stdio: ['pipe', onOutput ? 'pipe' : 'ignore', 'pipe'],
  });
  if (onOutput) child.stdout?.setEncoding('utf8').on('data', onOutput);
  let stoppedBecause: string | undefined;
  const stop = (reason: string) => {
    stoppedBecause = reason;
    killGroup(child);
  };
  const cancel = () => stop('was cancelled');
  const timer = setTimeout(stop, timeoutMs, `did not finish within ${timeoutMs / 1000} s, and was stopped`);
  signal?.addEventListener('abort', cancel);
  const ended = endOf(child);
  // A command need not read its input.
  child.stdin?.on('error', () => {}).end(`${line}\n`);
  const { status, missing, summary } = await ended;
  clearTimeout(timer);
  signal?.removeEventListener('abort', cancel);
  child.stdin?.destroy();
  if (status === 0) return { ok: true };
  if (missing) return failed(`${program} was not found. Check its path, its first line and its working folder.`);
  return failed(`${program} ${stoppedBecause ?? `failed (${summary})`}.`);
}

async function callWebhook(hook: Hook & { kind: 'webhook' }, body: string, settings: Settings): Promise<HookResult> {
  const { exchange, parseWebAddress } = await import('../http.js');
  const url = parseWebAddress(hook.url);
  const headers = { 'content-type': 'application/json', 'user-agent': 'tocsin', ...hook.headers };
  try {
    const status = await exchange(url, { ...settings, headers, body }, (response) => response.statusCode ?? 0);
    if (status >= 200 && status < 300) return { ok: true };
    const remedy = status >= 300 && status < 400 ? ' Redirects are not followed: give the final address.' : '';
    return failed(`${url.host} answered ${status}.${remedy}`);
  } catch (error) {
    return failed(`${url.host}: ${reasonOf(error)}.`);
  }
}

export const runHook: RunHook = async (hook, event, options = {}) => {
  const settings = { ...options, timeoutMs: options.timeoutMs ?? 10_000 };
  if (options.signal?.aborted) return failed('The hook was cancelled.');
  try {
    const json = JSON.stringify(event);
    return await (hook.kind === 'command' ? runCommand(hook, json, settings) : callWebhook(hook, json, settings));
  } catch (error) {
    return failed(`The hook could not be run: ${reasonOf(error)}.`);
  }
};
