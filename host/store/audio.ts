// Message audio in the journal: a row of `audio`, and the rows of `audio_pieces` that continue it.

import { asBytes, type Database } from './database.js';
import type { AudioPieces, StoredAudio } from './entry.js';

/** The size of a row of `audio` with its pieces, as an SQL expression. */
export const AUDIO_BYTES = 'length(s16le) + (SELECT total(length(s16le)) FROM audio_pieces WHERE audio_id = audio.id)';

export function inPieces({ samples, sampleRateHz }: StoredAudio): AudioPieces {
  const pieces = Array.from({ length: Math.ceil(samples.length / sampleRateHz) }, (_, second) =>
    samples.subarray(second * sampleRateHz, (second + 1) * sampleRateHz),
  );
  return { sampleRateHz, pieces };
}

export const framesIn = ({ pieces }: AudioPieces): number => pieces.reduce((sum, { length }) => sum + length, 0);

export function joined(audio: AudioPieces | undefined): StoredAudio | undefined {
  if (!audio) return undefined;
  const samples = new Int16Array(framesIn(audio));
  let at = 0;
  for (const piece of audio.pieces) {
    samples.set(piece, at);
    at += piece.length;
  }
  return { sampleRateHz: audio.sampleRateHz, samples };
}

export function writeAudio(
  database: Database,
  id: number,
  timeMs: number,
  { sampleRateHz, pieces }: AudioPieces,
): void {
  const [first, ...rest] = pieces.map((piece) => Buffer.from(piece.buffer, piece.byteOffset, piece.byteLength));
  database.transaction(() => {
    database.run('DELETE FROM audio WHERE id = ?', id);
    database.run('INSERT INTO audio VALUES (?, ?, ?, ?)', id, timeMs, sampleRateHz, first ?? Buffer.alloc(0));
    for (const bytes of rest) database.run('INSERT INTO audio_pieces (audio_id, s16le) VALUES (?, ?)', id, bytes);
  });
}

export function readAudio(database: Database, id: number): AudioPieces | undefined {
  // One statement, so that a reader in another process sees all of the audio or none.
  const rows = database.all<{ rate_hz: number; s16le: ArrayBuffer }>(
    `SELECT 0 AS place, CAST(rate_hz AS INTEGER) AS rate_hz, ${asBytes('s16le')} FROM audio WHERE id = ?
     UNION ALL SELECT id, 0, ${asBytes('s16le')} FROM audio_pieces WHERE audio_id = ? ORDER BY place`,
    id,
    id,
  );
  const pieces = rows.map(({ s16le }) => new Int16Array(s16le ?? new ArrayBuffer(0), 0, s16le?.byteLength >> 1));
  return rows[0]?.rate_hz ? { sampleRateHz: rows[0].rate_hz, pieces } : undefined;
}
