// Whether a station could hear an alert now, and deliver it. No I/O and no clock.

import type { Config } from '../config/schema.js';
import { noticeAudiences } from '../station/audience.js';
import type { StationStatus } from '../station/status.js';

type Facts = Pick<StationStatus, 'monitors' | 'feeds' | 'output' | 'alarms'>;

/** One source that works is enough. */
function canHear({ monitors, feeds }: Facts, { wea }: Config, raised: string[]): boolean {
  const sources = [
    // The channels of one radio share its alarm.
    ...monitors.map(({ name, state }) => state === 'up' && !raised.includes(`monitor:${name.replace(/@[\d.]+$/, '')}`)),
    ...feeds.flatMap(({ name, kind, state }) =>
      kind === 'folder' ? [] : state === 'up' && !raised.includes(`rejected:${name}`),
    ),
  ];
  if (sources.length) return sources.includes(true);
  // A folder is always there, and a modem brings no EAS alert, so neither may cover for a dead radio.
  const isWeaLost = raised.some((name) => name === 'wea' || name.startsWith('modem:'));
  return feeds.some(({ state }) => state === 'up') || (Boolean(wea?.file ?? wea?.modem.length) && !isWeaLost);
}

/** What keeps the station from it, in words. Each way of delivering must work, and for notices one destination must. */
export function impediment(status: Facts, config: Config): string | undefined {
  const raised = status.alarms.map(({ name }) => name);
  if (!canHear(status, config, raised)) return 'no monitor or feed is working';
  if (!['none', 'up'].includes(status.output.state)) return 'the output is not working';
  if (raised.some((name) => name.startsWith('relay:'))) return 'a relay is not working';
  if (raised.includes('speaker')) return 'the speaker is not working';
  const destinations = noticeAudiences(config);
  if (destinations.length && destinations.every(({ alarm }) => raised.includes(alarm)))
    return 'no notice can be delivered';
  return undefined;
}
