// [speech]: the voice for alerts that bring no audio, and how it says the user's own names.

import { z } from 'zod';
import { type Dictionary, dictionaryFaults } from '../spoken/dictionary.js';
import { complain, flag, names, table } from './fields.js';

const dictionary = z.custom<Dictionary>().superRefine((value, context) => {
  for (const { written, fault } of dictionaryFaults(value))
    complain(context, written === undefined ? [] : [written], fault);
});

export const speech = table({
  enabled: flag.default(true),
  command: names('["flite", "-o", "{output}"]').optional(),
  dictionary: dictionary.optional(),
});
