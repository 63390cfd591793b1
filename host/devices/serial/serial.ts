// Decoder boards, signs and relays on serial ports. The entry points are:
//
//   readSerialAlerts (input.ts)     alerts from a board, until the port closes
//   startSerialInput (input.ts)     the same forever, reconnecting
//   openSerialOutput (output.ts)    alerts to a character generator, a sign or an encoder
//   openSerialLine (line.ts)        RTS or DTR as a relay line
//   openSerialBytes (bytes.ts)      raw bytes, such as IQ; PCM is the `serial` kind of audio input
//
// Any number of them may use one port at once, at one baud rate.

export interface SerialPortOptions {
  path: string;
  /** Always with 8 data bits, no parity and 1 stop bit. */
  baudRate: number;
}

export const INPUT_PROTOCOLS = ['raw', 'lines', 'sage-status', 'sage-news', 'si4707'] as const;
export const OUTPUT_PROTOCOLS = ['raw', 'sage-status', 'sage-news', 'cgen'] as const;
export type InputProtocol = (typeof INPUT_PROTOCOLS)[number];
export type OutputProtocol = (typeof OUTPUT_PROTOCOLS)[number];

export const DEFAULT_BAUD_RATES: Record<InputProtocol | OutputProtocol, number> = {
  raw: 1200,
  lines: 9600,
  'sage-status': 9600,
  'sage-news': 9600,
  si4707: 115_200,
  cgen: 9600,
};

/** A Sage unit's word on an alert: being sent, passed a filter, did not pass, or heard before. */
export type DecoderStatus = 'local' | 'match' | 'nomatch' | 'dup';

/** As the audio decoder's events, less what only audio can tell. The Sage protocols never give an `eom`. */
export type SerialEvent =
  | {
      type: 'header';
      header: string;
      /** Only `raw` has copies to compare. Other boards have done that, and only `lines` can say `recovered`. */
      validation: 'matched' | 'recovered';
      /** The board's own wording, on one line. */
      text?: string;
      status?: DecoderStatus;
    }
  | { type: 'eom' }
  | { type: 'tone'; tone: 'nwr' }
  /** One `raw` copy by itself, errors included. */
  | { type: 'burst'; kind: 'header' | 'eom'; text: string };

/** Pure, and bounded in memory whatever comes. */
export interface SerialParser {
  /** Also call it with no bytes a few times a second, since silence ends some frames. */
  push(bytes: Uint8Array, nowMs: number): SerialEvent[];
  /** The port has closed. */
  flush(): SerialEvent[];
}

export interface SerialAlert {
  header: string;
  /** What a sign should show. */
  text: string;
  /** The same in further languages, which share the room that `text` leaves. */
  otherTexts?: string[];
  /** How much text the sign can take. The default is 2,000. */
  maxCharacters?: number;
  /** For `sage-status`. The default is `local`. */
  status?: DecoderStatus;
}

/** The default for audio and IQ. */
export const SAMPLES_BAUD = 921_600;
