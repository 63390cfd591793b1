// A notice read aloud, for a command that keys a repeater. It is the station's own voice, and has no codes or tones.

import { encodeWav } from '../../audio/encode-wav.js';
import type { Config } from '../../config/schema.js';
import { resample } from '../../core/resampler.js';
import type { Notice } from '../../devices/notices/notice.js';
import { speechOf } from '../message/alert-audio.js';
import type { Alarms } from '../services.js';

/** What Asterisk plays, and as much as a narrow FM channel carries. */
const RATE_HZ = 8000;
/** About 45 s, well within a repeater's time-out. */
const MAX_CHARACTERS = 600;
const PEAK = 0.7;
/** The words must not wait long for their voice. */
const TIMEOUT_MS = 20_000;

/** The title, and as many whole sentences of the body as there is time for. */
function wordsOf({ title, body }: Notice): string {
  const start = `${body} `.slice(0, MAX_CHARACTERS);
  return `${title}. ${/^.*[.!?](?=\s)/s.exec(start)?.[0] ?? (body.length < MAX_CHARACTERS ? body : '')}`;
}

/** Undefined if speech is off or has failed, which raises the `speech` alarm. The notice then goes without. */
export async function spokenNotice(
  notice: Notice,
  lead: string,
  { config, alarms, signal }: { config: Config; alarms?: Alarms; signal?: AbortSignal },
): Promise<Uint8Array | undefined> {
  const { withinLimit } = await import('../../devices/http.js');
  const speech = await speechOf(config, alarms);
  if (!speech) return undefined;
  const speak = (own: AbortSignal) => speech.speak(lead + wordsOf(notice), 'en-US', { signal: own });
  const spoken = await withinLimit({ timeoutMs: TIMEOUT_MS, signal }, speak).catch(() => undefined);
  if (!spoken) return undefined;
  const samples = resample(spoken.samples, spoken.sampleRateHz, RATE_HZ);
  const peak = samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
  return peak
    ? encodeWav(
        samples.map((sample) => (sample * PEAK) / peak),
        RATE_HZ,
      )
    : undefined;
}
