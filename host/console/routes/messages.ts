// This unit's messages, for another unit's feed. station/share/protocol.ts has the answers.

import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { text } from '../../config/fields.js';
import { MAX_IDS } from '../../station/share/protocol.js';
import { needs } from '../guard.js';
import { checked } from '../refusal.js';
import type { StationLink } from '../station-link.js';
import { words } from './query.js';

const word = text('a word').optional();
/** A later release may ask with more. */
const QUESTION = z.object({
  ...{ state: word, key: word, revision: word, audio: word },
  ids: words
    .refine((ids) => ids.length <= MAX_IDS, `at most ${MAX_IDS} ids`)
    .transform((ids) => [...new Set(ids)])
    .optional(),
  from: text('a number of frames', /^\d{1,12}$/)
    .transform(Number)
    .optional(),
});

export function messageRoutes(app: FastifyInstance, link: StationLink): void {
  app.get('/api/messages', needs('read'), ({ query }) => link.messages(checked(QUESTION, query)));
}
