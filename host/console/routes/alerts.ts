// Alerts: listing them, originating one, and steering those that wait.

import type { FastifyInstance } from 'fastify';
import { encodeWav } from '../../audio/encode-wav.js';
import type { MonoAudio } from '../../audio/read.js';
import { toFloat32 } from '../../audio/stream.js';
import { between, choice, locationCodes, table, text } from '../../config/fields.js';
import { redacted } from '../../config/redact.js';
import { SameDecoder } from '../../core/decoder.js';
import { secondsToRead } from '../../devices/cap-audio/options.js';
import { readAudioBytes } from '../../devices/read-audio-file.js';
import { eventInfo } from '../../same/events.js';
import { type Draft, draftAlert, type Origination } from '../../station/originate.js';
import { latestAlerts } from '../../station/record/headers.js';
import { needs } from '../guard.js';
import { journalIn } from '../records.js';
import { checked, Refusal } from '../refusal.js';
import type { StationLink } from '../station-link.js';
import { count, WITH_ID } from './query.js';

export interface Preview {
  header: string;
  name: string;
  text: string;
  /** A WAV file in base64: the message alone, with no codes or tones. */
  audio: string | null;
  audioSeconds: number;
  audioCut: boolean;
}

/** A county is named once, however it was asked for, and a part of it is not named beside the whole. */
const withoutRepeats = (codes: string[]): string[] =>
  [...new Set(codes)].filter((code) => code.startsWith('0') || !codes.includes(`0${code.slice(1)}`));

const LISTING = table({ limit: count(500).default(50) });
const ORIGINATION = table({
  event: text('an event code, such as "RWT"', /^[a-z]{3}$/i)
    .transform((code) => code.toUpperCase())
    .refine((code) => eventInfo(code).listed !== 'no', 'a known event code, such as "RWT"'),
  locations: locationCodes.transform(withoutRepeats).optional(),
  originator: choice('EAS', 'CIV', 'WXR', 'PEP').optional(),
  durationMinutes: between(1, 99 * 60 + 30).optional(),
  text: text('text', /^/).optional(),
  audio: text('an audio file in base64').optional(),
});
const MAX_DRAFTS = 3;

/** Codes or tones inside a message would trip receivers downstream, and the preview would sound them in the room. */
function checkNoCodes({ samples, sampleRateHz }: MonoAudio): void {
  const decoder = new SameDecoder({ sampleRateHz, bursts: true });
  const heard = [...decoder.push(samples), ...decoder.flush()];
  if (!heard.length) return;
  const what = heard.some(({ type }) => type !== 'tone') ? 'EAS codes' : 'an attention tone';
  throw new Refusal(422, `The recording holds ${what}. Cut it down to the message alone.`);
}

export function alertRoutes(app: FastifyInstance, link: StationLink): void {
  const withAudio = { bodyLimit: Math.ceil((link.setup.settings.upload_mb * 2 ** 20 * 4) / 3) + 16_384 };
  let drafts = 0;

  /** Decoding, speech and resampling happen here, and the station gets the finished message. */
  async function draft(body: unknown): Promise<Draft & { request: Origination }> {
    const { audio: base64, ...request } = checked(ORIGINATION, body);
    if (drafts >= MAX_DRAFTS)
      throw new Refusal(429, 'Other alerts are being prepared. Try again.', { retryAfterSeconds: 1 });
    drafts++;
    try {
      const maxSeconds = secondsToRead(request.event);
      const audio = base64 ? await readAudioBytes(Buffer.from(base64, 'base64'), { maxSeconds }) : undefined;
      if (audio) checkNoCodes(audio);
      const nowMs = Date.parse((await link.snapshot()).status.time);
      return { ...(await draftAlert({ ...request, audio }, link.config, nowMs)), request };
    } finally {
      drafts--;
    }
  }

  app.get('/api/alerts', needs('read'), ({ query }) => {
    const alerts = latestAlerts(journalIn(link.config.station.state_dir), checked(LISTING, query).limit);
    return { alerts: redacted(alerts, link.config) };
  });

  app.post('/api/alerts/preview', withAudio, async ({ body }): Promise<Preview> => {
    const { header, text, audio, audioCut } = await draft(body);
    const wav = audio && (await encodeWav(toFloat32(audio.samples), audio.sampleRateHz));
    return {
      header: header.text,
      name: eventInfo(header.event).name,
      text,
      audio: wav ? Buffer.from(wav).toString('base64') : null,
      audioSeconds: audio ? audio.samples.length / audio.sampleRateHz : 0,
      audioCut,
    };
  });

  app.post('/api/alerts', withAudio, async ({ body, caller }, reply) => {
    const { request, audio, audioCut } = await draft(body);
    const message = audio && { samples: toFloat32(audio.samples), sampleRateHz: audio.sampleRateHz };
    return reply
      .code(201)
      .send({ ...(await link.call('originate', { ...request, audio: message }, caller.by)), audioCut });
  });

  for (const action of ['forward', 'hold', 'abort'] as const) {
    app.post(`/api/alerts/:id/${action}`, async ({ params, caller }, reply) => {
      await link.call('steer', action, checked(WITH_ID, params).id, caller.by);
      return reply.code(204).send();
    });
  }
}
