// One line of output for each alert.

import type { Translation } from '../../cap/translate.js';
import type { CapAudioPart } from '../../devices/cap-audio/gather.js';

export interface CapResult {
  file: string;
  translation: Translation;
  /** With -o: where each language's audio came from. */
  audio?: CapAudioPart[];
  /** With --spoken: each language's words for a voice. */
  spoken?: string[];
  /** With --replies: the path of the reply. */
  reply?: string;
}

/** Every field is always there, null where it does not apply. */
export function jsonLine({ file, translation, audio, spoken, reply }: CapResult): string {
  const { result, reason, clause, signature, id, msgType, test, blocked, supersedes, warnings } = translation;
  const accepted = translation.result === 'accepted' ? translation : undefined;
  const line = JSON.stringify({
    file,
    result,
    reason: `${reason} (${clause})`,
    clause,
    header: accepted?.header.text ?? null,
    text: accepted?.text ?? null,
    texts: accepted?.renditions.map(({ language, text }) => ({ language, text })) ?? [],
    spoken: spoken ?? null,
    blocked,
    mustCarry: accepted?.mustCarry ?? false,
    test,
    signature: signature.status,
    signer: ('signer' in signature && signature.signer) || null,
    signatureReason: 'reason' in signature ? signature.reason : null,
    id: id ?? null,
    msgType: msgType ?? null,
    supersedes,
    audio: audio ?? null,
    reply: reply ?? null,
    warnings,
  });
  // JSON leaves these controls as they are, and some terminals obey them.
  return line.replace(/[\x7f-\x9f\u2028\u2029]/g, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Columns with tabs between: the file if there are several, the result, then the header and texts or the reason. */
export function plainLine({ file, translation, spoken }: CapResult, nameFile: boolean): string {
  const { result, reason, clause, signature, blocked } = translation;
  const marks = [
    blocked && 'blocked',
    result === 'accepted' && translation.mustCarry && 'must carry',
    signature.status !== 'absent' && `signature ${signature.status}`,
  ].filter(Boolean);
  const details =
    result === 'accepted'
      ? [translation.header.text, ...(spoken ?? translation.renditions.map(({ text }) => text))]
      : [`${reason} (${clause})`];
  const columns = [...(nameFile ? [file] : []), marks.length ? `${result} (${marks.join(', ')})` : result, ...details];
  return columns.map((column) => column.replace(/\p{Cc}/gu, '?')).join('\t');
}
