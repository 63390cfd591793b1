// What the SAME decoder reports. Times are seconds from the first sample that the decoder was given.

interface Span {
  /** Where it starts: for a header, the start of its first burst. */
  offset: number;
  /** Where it ends: for a header, the end of the last burst heard when it was reported. */
  endOffset: number;
}

interface Heard extends Span {
  /** Estimated probability, 0 to 1, that every character is right. */
  confidence: number;
  /** Signal to noise in a 3 kHz band. Eb/N0 is 7.6 dB more. */
  snrDb: number;
}

/**
 * Reported once a message. A matched one comes within 100 ms of the second burst on a clean signal; a recovered one
 * after the third burst, or 3 s after the second.
 */
export interface HeaderEvent extends Heard {
  type: 'header';
  /** The text as sent. */
  header: string;
  /** `matched`: two bursts were equal, as 47 CFR 11.33(a)(10) asks. `recovered`: made by combining unequal bursts. */
  validation: 'matched' | 'recovered';
  /** Present when it was read from a radio's IQ, with a carrier so weak that the message's audio is mostly noise. */
  noisyAudio?: true;
}

/** Reported once a message, at the first end-of-message burst that is certain. */
export interface EomEvent extends Heard {
  type: 'eom';
}

/** An attention signal of 3 s or more, reported when it ends. */
export interface ToneEvent extends Span {
  type: 'tone';
  /** `eas` is 853 and 960 Hz together; `nwr` is 1050 Hz. */
  tone: 'eas' | 'nwr';
}

/** One burst as heard by itself, errors included. Reported only on request, ahead of any message that it completes. */
export interface BurstEvent extends Heard {
  type: 'burst';
  kind: 'header' | 'eom';
  text: string;
}

export type DecoderEvent = HeaderEvent | EomEvent | ToneEvent | BurstEvent;
