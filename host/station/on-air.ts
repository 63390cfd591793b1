// What is on air, as plain data.

export type Phase = 'lead' | 'header' | 'attention' | 'message' | 'eom' | 'after' | 'tail';

export interface LanguageText {
  language: string;
  text: string;
}

export interface AirStatus {
  alertId: number;
  /** As sent. */
  header: string;
  code: string;
  /** Its hazard's. */
  name: string;
  /** Differs from `code` when a follow-up airs for a warning. */
  hazardCode: string;
  source: string;
  text: string;
  /** In each language that airs, `text` first (ECIG 3.7). Absent when that is English alone. */
  texts?: LanguageText[];
  phase: Phase;
  since: string;
  /** How much of the message has played, and how much may: null for EAN, which has no limit. */
  messageSeconds: number;
  limitSeconds: number | null;
}
