// Whether rtl-sdr is too old for a dongle. Before 2.0 it opens an RTL-SDR Blog V4 with no complaint, and tunes it wrongly.

import type { Tuner } from '../../audio/iq-raw.js';
import { listDongles } from '../../devices/sdr/rtl-sdr.js';
import { failed, ok, type Verdict, warning } from './finding.js';

const UPGRADE = 'Use rtl-sdr 2.0 or later, which Debian and Raspberry Pi OS have from version 13 (Trixie).';
const MISTUNED = "rtl-sdr 0.6, which is Debian 12's, tunes wrongly";

/** `isReceiving`: it has a good carrier. */
export function judgeTuner({ chip, isBlogV4, driverKnowsV4 }: Tuner, isReceiving: boolean): Verdict | undefined {
  if (chip !== 'R828D' || driverKnowsV4) return undefined;
  if (isBlogV4 && driverKnowsV4 === false)
    return failed('its driver is too old for the R828D tuner of an RTL-SDR Blog V4, and tunes it wrongly', UPGRADE);
  const reason = `it has the R828D tuner of an RTL-SDR Blog V4, which ${MISTUNED}`;
  return isReceiving
    ? ok(`${reason}; it has a carrier, so it seems to have 2.0 or later`)
    : warning(`its driver may be too old: ${reason}`, UPGRADE);
}

/** For a dongle that a station holds, and that hears nothing. Listing the dongles disturbs none. */
export async function suspectDriver(dongle: string): Promise<Verdict | undefined> {
  const listed = await listDongles().catch(() => []);
  const own = listed.find(({ name, description }) => name === dongle || description.endsWith(`SN: ${dongle}`));
  return own?.description.includes('Blog V4') ? judgeTuner({ chip: 'R828D', isBlogV4: true }, false) : undefined;
}
