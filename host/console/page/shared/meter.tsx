// A level, as a bar and in figures.

import type { MonitorStatus } from '../../../station/hear/monitor.js';

const FLOOR_DBFS = -60;
/** From no carrier to a clean one. */
const CARRIER_DB = { least: -5, most: 30 };

const share = (value: number, least: number, most: number): string =>
  `${Math.min(100, Math.max(0, (100 * (value - least)) / (most - least)))}%`;

type Level = Pick<MonitorStatus, 'name' | 'levelDbfs' | 'peakDbfs' | 'radio'>;

export function Meter({ name, levelDbfs, peakDbfs, radio }: Level) {
  // An empty FM channel is loud noise, so there the carrier says more than the audio.
  const [value, least, most] = radio
    ? [radio.cnrDb, CARRIER_DB.least, CARRIER_DB.most]
    : [levelDbfs ?? -100, FLOOR_DBFS, 0];
  const figure = `${Math.round(value)} ${radio ? 'dB C/N' : 'dBFS'}`;
  const words = levelDbfs === null ? 'no audio' : radio && value < 0 ? 'no signal' : figure;
  const style = {
    '--level': share(value, least, most),
    '--peak': radio ? '0%' : share(peakDbfs ?? least, least, most),
  };
  return (
    <div class="row gauge">
      {/* biome-ignore lint/a11y/useSemanticElements: a meter element cannot show the peak. */}
      <div
        class={radio ? 'meter carrier' : 'meter'}
        style={style}
        role="meter"
        aria-label={`${name} level`}
        aria-valuemin={least}
        aria-valuemax={most}
        aria-valuenow={Math.round(Math.min(most, Math.max(least, value)))}
        aria-valuetext={words}
      />
      <span class="level">{words}</span>
    </div>
  );
}
