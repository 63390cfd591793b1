// What pocketsphinx hears in 16 kHz audio, and how many words of it are wrong.

import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { encodeWav } from '../dist/audio/encode-wav.js';

export const RECOGNIZER_RATE_HZ = 16_000;

/** The recognizer is slow and gives the same words for the same audio, so its answers are kept between runs. */
export async function recognize(samples) {
  const wav = await encodeWav(samples, RECOGNIZER_RATE_HZ);
  const folder = join(tmpdir(), 'tocsin-recognized');
  const kept = join(folder, createHash('sha256').update(wav).digest('hex'));
  if (!existsSync(kept)) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(`${kept}.wav`, wav);
    writeFileSync(kept, execFileSync('pocketsphinx_continuous', ['-infile', `${kept}.wav`, '-logfn', '/dev/null']));
    rmSync(`${kept}.wav`);
  }
  return readFileSync(kept, 'utf8');
}

/** Without case or punctuation. The recognizer writes A.M. and P.M. in several ways. */
export const wordsOf = (text) =>
  text
    .normalize('NFD')
    .toLowerCase()
    .replace(/\p{M}/gu, '')
    .replace(/\b([ap])\.? ?m\b/g, '$1m')
    .match(/[a-z\d']+/g) ?? [];

/** The fewest substitutions, deletions and insertions between the two, and which words of `said` were not heard. */
export function compare(said, heard) {
  const costs = [Array.from({ length: heard.length + 1 }, (_, j) => j)];
  const swapped = (i, j) => costs[i - 1][j - 1] + (said[i - 1] === heard[j - 1] ? 0 : 1);
  for (let i = 1; i <= said.length; i++) {
    costs.push([i]);
    for (let j = 1; j <= heard.length; j++)
      costs[i][j] = Math.min(swapped(i, j), costs[i - 1][j] + 1, costs[i][j - 1] + 1);
  }
  const missed = [];
  for (let [i, j] = [said.length, heard.length]; i > 0; ) {
    if (j > 0 && costs[i][j] === swapped(i, j)) {
      if (said[--i] !== heard[--j]) missed.push(said[i]);
    } else if (costs[i][j] === costs[i - 1][j] + 1) missed.push(said[--i]);
    else j--;
  }
  return { errors: costs[said.length][heard.length], missed };
}

/** `heard`, with what sounds the same written as `said` has it: "thunder storm", "turnaround", "mph". */
export function respell(said, heard) {
  const whole = new Set(said);
  const pairs = new Map(said.slice(1).map((word, index) => [said[index] + word, [said[index], word]]));
  pairs.set('mph', ['miles', 'per', 'hour']);
  const apart = new Set([...pairs.values()].map((words) => words.join(' ')));
  const words = [];
  for (let i = 0; i < heard.length; i++) {
    const [word, next] = [heard[i], heard[i + 1]];
    if (next && whole.has(word + next) && !apart.has(`${word} ${next}`)) words.push(word + heard[++i]);
    else words.push(...((!whole.has(word) && pairs.get(word)) || [word]));
  }
  return words;
}
