// Works out which frequencies to receive, and where each lies in the IQ.

import {
  checkFmOptions,
  checkIqRate,
  type FmMode,
  type FmOptions,
  type IqFormat,
  maxOffsetHz,
} from '../../core/radio.js';
import { TocsinError } from '../../errors.js';
import { parseAddress } from './address.js';
import { megahertz } from './megahertz.js';
import type { SdrInput, Tuning } from './sdr.js';

export const NWR_CHANNELS_HZ = Array.from({ length: 7 }, (_, i) => 162_400_000 + 25_000 * i);
export const RTL_TCP_PORT = 1234;

/** Rates that an RTL2832U keeps up without losing samples. Its filter is flat over about four fifths of the band. */
const RTL_RATES_HZ = [1_024_000, 2_048_000, 2_400_000];
const RTL_FLAT_SHARE = 0.8;
/** How far the center is kept from a channel, where there is a choice. */
const CLEARANCE_HZ = { narrow: 37_500, broadcast: 150_000 };

/** The fault lies in the frequencies that were asked for, and not in the rate. */
export class FrequencyError extends TocsinError {}

const isBroadcast = (hz: number) => hz >= 76e6 && hz <= 108e6;

export function modeOf({ mode, channels, centerHz = 0 }: Tuning): FmMode {
  const firstHz = channels === 'nwr' ? 0 : (channels?.[0] ?? centerHz);
  return mode ?? (isBroadcast(firstHz) ? 'broadcast' : 'narrow');
}

function chooseChannels(channels: Tuning['channels'], centerHz: number, reachHz: number): number[] {
  const inBand = (hz: number) => Math.abs(hz - centerHz) <= reachHz;
  const weather = NWR_CHANNELS_HZ.filter(inBand);
  if (!channels) return weather.length ? weather : [centerHz];
  const listedHz = channels !== 'nwr' ? [...channels] : weather.length ? weather : NWR_CHANNELS_HZ;
  const outsideHz = listedHz.find((hz) => !inBand(hz));
  if (outsideHz === undefined) return listedHz;
  throw new FrequencyError(
    `${megahertz(outsideHz)} is outside the band, which holds channels from ${megahertz(centerHz - reachHz)} to ` +
      `${megahertz(centerHz + reachHz)}. Check the center frequency, or use a higher rate.`,
  );
}

export function planReception(tuning: Tuning & { format?: IqFormat }): FmOptions & { frequenciesHz: number[] } {
  const { format, sampleRateHz, centerHz, channels, ppm = 0 } = tuning;
  if (!format) throw new TocsinError('It is not WAV or SigMF, so give the format of its IQ: u8, s8, s16 or f32.');
  if (!sampleRateHz) throw new TocsinError('The IQ does not state its sample rate. Give the rate.');
  if (channels && centerHz === undefined) {
    throw new TocsinError(
      'The IQ does not state its center frequency. Give the frequency that the radio was tuned to.',
    );
  }
  const mode = modeOf(tuning);
  checkIqRate(sampleRateHz, mode);
  const frequenciesHz = chooseChannels(channels, centerHz ?? 0, maxOffsetHz(sampleRateHz, mode));
  // A fast crystal tunes high, so that every signal seems low.
  const offsetsHz = frequenciesHz.map((hz) => hz / (1 + ppm / 1e6) - (centerHz ?? 0));
  const plan = { format, sampleRateHz, mode, offsetsHz, frequenciesHz };
  checkFmOptions(plan);
  return plan;
}

/**
 * The rate and center for a dongle. The center goes to one side of the channels if they leave room, since then neither
 * the spike nor a strong station's mirror image falls on any of them.
 */
export function chooseBand(tuning: Tuning): Tuning & { sampleRateHz: number; centerHz: number } {
  const channels = tuning.channels ?? (tuning.centerHz === undefined ? 'nwr' : undefined);
  const listedHz = channels === 'nwr' ? NWR_CHANNELS_HZ : (channels ?? [tuning.centerHz ?? 0]);
  const [lowHz, highHz] = [Math.min(...listedHz), Math.max(...listedHz)];
  const mode = modeOf(tuning);
  const middleHz = Math.round((lowHz + highHz) / 2);
  const centersHz = tuning.centerHz === undefined ? [lowHz - CLEARANCE_HZ[mode], middleHz] : [tuning.centerHz];
  const bands = (tuning.sampleRateHz ? [tuning.sampleRateHz] : RTL_RATES_HZ).flatMap((sampleRateHz) =>
    centersHz.map((centerHz) => ({ sampleRateHz, centerHz })),
  );
  const holds = ({ sampleRateHz, centerHz }: (typeof bands)[number]) =>
    Math.max(highHz - centerHz, centerHz - lowHz) <= maxOffsetHz(RTL_FLAT_SHARE * sampleRateHz, mode);
  const band = bands.find(holds) ?? (bands.at(-1) as (typeof bands)[number]);
  const { sampleRateHz, centerHz } = band;
  // The server would ignore any other rate, and send IQ at the one that it had.
  if (!(sampleRateHz > 225_000 && sampleRateHz <= 300_000) && !(sampleRateHz > 900_000 && sampleRateHz <= 3_200_000)) {
    throw new TocsinError(`An RTL dongle cannot run at ${sampleRateHz} Hz. Use 250000, or from 960000 to 3200000.`);
  }
  if (!(centerHz > 0 && centerHz < 2 ** 32))
    throw new FrequencyError('rtl_tcp tunes from 0 to 4294 MHz. Check the frequency.');
  return { channels, mode, ...band };
}

/** Throws a TocsinError for settings that cannot work. A file is not judged, since it may state its own. */
export function checkSdrInput(input: SdrInput): void {
  if (input.kind === 'iq-serial') planReception(input);
  if (input.kind === 'rtl_tcp') parseAddress(input.address, RTL_TCP_PORT);
  if (input.kind === 'rtl_tcp' || input.kind === 'rtl_sdr') planReception({ ...chooseBand(input), format: 'u8' });
}
