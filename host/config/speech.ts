// [speech]: the voice for alerts that bring no audio, and how it says the user's own names.

import { z } from 'zod';
import { type Dictionary, dictionaryFaults } from '../spoken/dictionary.js';
import { about } from './about.js';
import { complain, flag, names, table } from './fields.js';

const dictionary = z.custom<Dictionary>().superRefine((value, context) => {
  for (const { written, fault } of dictionaryFaults(value))
    complain(context, written === undefined ? [] : [written], fault);
});

export const speech = table({
  enabled: about(flag.default(true), { label: 'Speak alerts that bring no audio' }),
  command: about(names('["flite", "-o", "{output}"]').optional(), {
    label: "Voice's command",
    help: 'Such as ["flite", "-o", "{output}"].',
    control: 'toml',
    isGuarded: true,
  }),
  dictionary: about(dictionary.optional(), {
    label: 'Pronunciations',
    help: 'Such as { Lima = "Lye-ma" }.',
    control: 'toml',
  }),
});
