// Alerts as audio, and a `tocsin decode` that a test can feed and watch while it runs.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { buildActivation } from '../../dist/same/activation.js';
import { MAIN } from './cli.js';

export const RATE_HZ = 22_050;
export const TOR = 'ZCZC-WXR-TOR-039173+0030-1591829-KCLE/NWS-';
export const RWT = 'ZCZC-EAS-RWT-042001+0100-3040858-WXYZ/FM -';
export const EAN = 'ZCZC-PEP-EAN-011001+0015-3131903-WXYZ/FM -';

/** A whole activation. Its message, if it has one, is a 400 Hz hum. */
export function alertAudio(header, { tone = 'none', messageSeconds = 0, sampleRateHz = RATE_HZ } = {}) {
  const hum = (_, i) => 0.3 * Math.sin((2 * Math.PI * 400 * i) / sampleRateHz);
  const samples = Float32Array.from({ length: messageSeconds * sampleRateHz }, hum);
  return buildActivation(header, { sampleRateHz, tone, audio: messageSeconds ? { samples, sampleRateHz } : undefined })
    .samples;
}

export async function until(condition, timeoutMs = 30_000) {
  for (const deadlineMs = Date.now() + timeoutMs; !(await condition()); await setTimeout(10)) {
    if (Date.now() > deadlineMs) throw new Error(`This never held: ${condition}`);
  }
}

/** `stdout` and `stderr` grow as it prints. `ended` resolves to the exit status. */
export function startDecode(args) {
  const child = spawn(process.execPath, [MAIN, 'decode', ...args], { timeout: 60_000, killSignal: 'SIGKILL' });
  const run = { child, stdout: '', stderr: '', ended: once(child, 'close').then(([status]) => status) };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (run[name] += text));
  child.stdin.on('error', () => {});
  return run;
}
