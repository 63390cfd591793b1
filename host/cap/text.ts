// The alert text of ECIG 3.6.4, and the script that speech reads from it (3.5.4).

import { type CapInfo, firstParameter } from './alert.js';
import { baseLanguage } from './languages.js';
import { ENGLISH, requiredSentence, type SentenceFacts, SPANISH } from './sentence.js';
import { collapse, MAX_TEXT_LENGTH, shorten } from './shorten.js';

/** A stretch of speech in one voice, or the one-second pause that stands for `***`. */
export type ScriptLine = { language: string; text: string } | 'pause';

export interface AlertText {
  text: string;
  script: ScriptLine[];
}

/** Where space runs out, a sender's name may not crowd out what the public must do. */
const MAX_CROWDED_SENDER_LENGTH = 200;

const join = (parts: string[]): string => parts.filter(Boolean).join(' ');

/** ECIG 3.6.4.4: half the room for each, and what one does not need goes to the other. */
function share(description: string, instruction: string, room: number): string {
  const shared = room - (description && instruction ? 1 : 0);
  const forDescription = Math.max(Math.floor(shared / 2), shared - instruction.length);
  const forInstruction = shared - Math.min(description.length, forDescription);
  return join([shorten(description, forDescription), shorten(instruction, forInstruction)]);
}

function body(info: CapInfo, messageFrom: string, room: number): string {
  const easText = collapse(firstParameter(info, 'EASText'));
  if (easText) return shorten(easText, room);
  const [name = '', description = '', instruction = ''] = [info.senderName, info.description, info.instruction].map(
    (text) => collapse(text),
  );
  const sender = name && `${messageFrom} ${name}${/[.!?]$/.test(name) ? '' : '.'}`;
  const whole = join([sender, description, instruction]);
  if (whole.length <= room) return whole;
  const shortSender = shorten(sender, MAX_CROWDED_SENDER_LENGTH);
  const left = room - (shortSender ? shortSender.length + 1 : 0);
  // With no room for two ellipses there is nothing to share.
  return left < 8 ? shorten(whole, room) : join([shortSender, share(description, instruction, left)]);
}

/** Lone asterisks are the bullets of weather bulletins, and a voice would say "asterisk" for each. */
function scriptFor(text: string, language: string): ScriptLine[] {
  return text.split(/\*{3,}/).flatMap((part, index): ScriptLine[] => {
    const words = collapse(part.replaceAll('*', ' '));
    return [...(index ? ['pause' as const] : []), ...(words ? [{ language, text: words }] : [])];
  });
}

/** The sentence is in Spanish for a Spanish block, and in English for any other. */
export function alertText(info: CapInfo, facts: SentenceFacts): AlertText {
  const language = baseLanguage(info.language);
  const wording = language === 'es' ? SPANISH : ENGLISH;
  const sentence = requiredSentence(facts, wording);
  const rest = body(info, wording.messageFrom, MAX_TEXT_LENGTH - sentence.length - 1);
  const text = join([sentence, rest]);
  const script =
    language === baseLanguage(wording.language)
      ? scriptFor(text, info.language)
      : [...scriptFor(sentence, wording.language), ...scriptFor(rest, info.language)];
  return { text, script };
}
