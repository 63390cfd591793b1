// Whether rtl-sdr is too old for a dongle. An older one opens an RTL-SDR Blog V4 or V4 Lite with no complaint, and then
// hears little or nothing.

import type { BlogModel, Tuner } from '../../audio/iq-raw.js';
import { blogModelOf, listDongles } from '../../devices/sdr/rtl-sdr.js';
import { failed, ok, type Verdict, warning } from './finding.js';

const MODELS: Record<BlogModel, { part: string; fault: string; version: string; where: string }> = {
  V4: {
    part: 'the R828D tuner of an RTL-SDR Blog V4',
    fault: 'tunes it wrongly',
    version: '2.0',
    where: 'Debian and Raspberry Pi OS have it from version 13 (Trixie).',
  },
  'V4 Lite': {
    part: 'the input switch of an RTL-SDR Blog V4 Lite',
    fault: 'never sets it',
    version: '2.0.3',
    where: 'Debian and Raspberry Pi OS 13 have only 2.0.2, so build it from its source.',
  },
};

/** `isReceiving`: it has a good carrier. Only a V4 is likely to have an R828D. */
export function judgeTuner({ chip, model, driverKnowsModel }: Tuner, isReceiving: boolean): Verdict | undefined {
  const suspect = model ?? (chip === 'R828D' ? 'V4' : undefined);
  if (!suspect || driverKnowsModel) return undefined;
  const { part, fault, version, where } = MODELS[suspect];
  const upgrade = `Use rtl-sdr ${version} or later. ${where}`;
  if (model && chip && driverKnowsModel === false)
    return failed(`its driver is too old for ${part}, and ${fault}`, upgrade);
  const reason = `it has ${part}, and rtl-sdr before ${version} ${fault}`;
  return isReceiving
    ? ok(`${reason}; it has a carrier, so it seems to have ${version} or later`)
    : warning(`its driver may be too old: ${reason}`, upgrade);
}

/** For a dongle that a station holds, and that hears nothing. Listing the dongles disturbs none. */
export async function suspectDriver(dongle: string): Promise<Verdict | undefined> {
  const listed = await listDongles().catch(() => []);
  const own = listed.find(({ name, description }) => name === dongle || description.endsWith(`SN: ${dongle}`));
  return judgeTuner({ model: blogModelOf(own?.description ?? '') }, false);
}
