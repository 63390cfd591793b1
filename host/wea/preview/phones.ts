// What would become of an alert at the gateway, and what phones would show of it.

import { type CapAlert, firstParameter } from '../../cap/alert.js';
import { classifyWea } from '../classes.js';
import { type CapToWeaOptions, capToWea, faultsOf, languageOf, type Unsent, whyWithheld } from '../gateway.js';
import { TEXT_PARAMETERS } from '../texts.js';

export interface PhoneText {
  language: string;
  /** `long` is for phones of WEA 2.0 and later, and `short` for older ones. */
  form: 'long' | 'short';
  /** The class that a phone shows above it. Null if it would not be broadcast. */
  heading: string | null;
  text: string;
}

export interface Outcome {
  result: 'accepted' | 'cancel' | Unsent['result'];
  /** Why it would not be broadcast. */
  reasons: string[];
  /** The identifiers of the alerts that a Cancel stops. */
  cancels: string[];
  /** As they would be broadcast, or else as they were written. */
  texts: PhoneText[];
}

const writtenTexts = ({ infos }: CapAlert): PhoneText[] =>
  infos.flatMap((info) =>
    (['long', 'short'] as const).flatMap((form) => {
      const text = firstParameter(info, TEXT_PARAMETERS[form]);
      return text ? { language: languageOf(info), form, heading: null, text } : [];
    }),
  );

export function outcomeOf(alert: CapAlert, options: CapToWeaOptions): Outcome & { warnings: string[] } {
  const nothing = { reasons: [], cancels: [], texts: [], warnings: [] };
  if (alert.msgType.toLowerCase() === 'cancel') {
    const cancels = alert.references.map(({ identifier }) => identifier);
    const reason = whyWithheld(alert) ?? (cancels.length ? undefined : 'it is a Cancel with no <references>');
    return { ...nothing, result: 'cancel', cancels, reasons: reason ? [reason] : [] };
  }
  const sent = capToWea(alert, options);
  if (sent.result !== 'accepted') {
    const { faults, warnings } = faultsOf(alert, options);
    const reasons = [...new Set([sent.reason, ...faults])];
    return { ...nothing, result: sent.result, reasons, warnings, texts: writtenTexts(alert) };
  }
  const texts = sent.broadcasts.map(({ messageId, language, format, text }): PhoneText => {
    const heading = classifyWea(messageId, options.profile)?.name[language === 'es' ? 'es' : 'en'] ?? null;
    return { language, form: format === 'lte' ? 'long' : 'short', heading, text };
  });
  return { ...nothing, result: 'accepted', texts, warnings: sent.warnings };
}

const LANGUAGES: Record<string, string> = { en: 'English', es: 'Spanish' };

/** As "English, long text, 312 characters". */
export function describeText({ language, form, text }: PhoneText): string {
  const name = Object.hasOwn(LANGUAGES, language) ? LANGUAGES[language] : language;
  return `${name}, ${form} text, ${[...text].length} characters`;
}

/** A sentence for each thing that keeps the alert off phones. */
export function describeOutcome({ result, reasons, cancels }: Outcome): string[] {
  if (result !== 'cancel')
    return reasons.map((reason) => `${result === 'rejected' ? 'Refused' : 'Not broadcast'}: ${reason}.`);
  if (reasons.length) return reasons.map((reason) => `This Cancel would stop nothing: ${reason}.`);
  return [
    `This Cancel stops the broadcast of ${cancels.join(', ')}. Phones show nothing for it, and keep what they have.`,
  ];
}
