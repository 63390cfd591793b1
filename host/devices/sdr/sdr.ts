// Software-defined radios. Each is an audio input with one audio channel for each frequency, so monitors share a radio
// as they share a sound card: start it once with all their frequencies, and give each its channel of the blocks.
//
//   openSdrInput (open.ts)      one stream to pull, which reads a file at full speed
//   startSdrInput (start.ts)    live audio forever, reconnecting
//   checkSdrInput (tuning.ts)   what can be known to be wrong before anything is opened

import type { IqStream } from '../../audio/iq-raw.js';
import type { AudioStream } from '../../audio/stream.js';
import type { ChannelLevel, FmMode, IqFormat } from '../../core/radio.js';

export interface Tuning {
  /**
   * Frequencies in Hz, or `nwr` for those of NOAA's seven that lie in the band. The default is `nwr` if any does, and
   * otherwise the center frequency.
   */
  channels?: readonly number[] | 'nwr';
  /** Raw IQ needs both. A recording may state them, and a dongle has them chosen for it. */
  sampleRateHz?: number;
  centerHz?: number;
  /** The default is `broadcast` from 76 to 108 MHz, and `narrow` elsewhere. */
  mode?: FmMode;
  /** How fast the tuner's crystal runs, as rtl_test gives it. */
  ppm?: number;
}

export type SdrInput = Tuning &
  (
    | {
        /** Raw IQ, two-channel WAV or SigMF, from a file, a named pipe, or `-` for standard input. */
        kind: 'iq-file';
        path: string;
        format?: IqFormat;
      }
    | { kind: 'iq-serial'; path: string; baudRate: number; format: IqFormat }
    | { kind: 'rtl_tcp' /** HOST or HOST:PORT */; address: string /** The default is automatic. */; gainDb?: number }
    | { kind: 'rtl_sdr' /** Its number or its serial. */; dongle: string; gainDb?: number }
  );

/** Its channels are separate stations, and must not be mixed. */
export interface RadioStream extends AudioStream, Pick<IqStream, 'tuner'> {
  /** One for each channel. It is 0 for the center of IQ whose frequency is not known. */
  frequenciesHz: number[];
  levels(): ChannelLevel[];
}
