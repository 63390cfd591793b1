// Shows how well each of a radio's channels is received.

import { type ChannelLevel, NO_CARRIER_DB } from '../../core/radio.js';
import { megahertz } from '../../devices/sdr/megahertz.js';
import { tell } from '../tell.js';
import { isRadio } from './input.js';
import type { Output } from './listen.js';

const EVERY_SECONDS = 2;

function describe(frequencyHz: number, { levelDbfs, cnrDb, errorHz }: ChannelLevel): string {
  const ppm = frequencyHz ? ` (${Math.round((1e6 * errorHz) / frequencyHz)} ppm)` : '';
  const carrier = `CNR ${cnrDb.toFixed(1).padStart(4)} dB, ${errorHz < 0 ? '' : '+'}${errorHz} Hz off${ppm}`;
  const level = `${levelDbfs.toFixed(1).padStart(6)} dBFS`;
  return `${frequencyHz ? megahertz(frequencyHz) : 'center'}: ${level}, ${cnrDb > NO_CARRIER_DB ? carrier : 'no carrier'}`;
}

/** Once, on standard error, unless `repeat`. Repeated levels are results, so as JSON they go to standard output. */
export function levelMeter(repeat: boolean, json: boolean): Output {
  return {
    open({ input, stream, sampleRateHz }) {
      if (!isRadio(stream)) return { hear() {} };
      let seconds = 0;
      let dueSeconds = EVERY_SECONDS;
      const show = () => {
        dueSeconds = repeat ? dueSeconds + EVERY_SECONDS : Infinity;
        for (const [channel, level] of stream.levels().entries()) {
          const frequency = stream.frequenciesHz[channel] ?? 0;
          const record = {
            type: 'level',
            offset: Number(seconds.toFixed(3)),
            channel,
            frequency,
            ...level,
            file: input.name,
          };
          if (repeat && json) process.stdout.write(`${JSON.stringify(record)}\n`);
          else tell(describe(frequency, level));
        }
      };
      return {
        hear(_, channels) {
          seconds += (channels[0]?.length ?? 0) / sampleRateHz;
          if (seconds >= dueSeconds) show();
        },
        end() {
          if (dueSeconds === EVERY_SECONDS) show();
        },
      };
    },
  };
}
