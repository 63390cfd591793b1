// The speaker's test where no station is running: for the doctor and for setup.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Config } from '../../../config/schema.js';
import type { SpeakerConfig } from '../../../config/speaker.js';
import type { DeviceStatus } from '../../../devices/device.js';
import { TocsinError } from '../../../errors.js';
import { Player } from '../../air/player.js';
import type { Devices } from '../../devices.js';
import { BUSY_TICK_MS } from '../../ticker.js';
import { Announcer } from './announcer.js';
import { testItem } from './items.js';

/** Resolves when it has been played, and throws a TocsinError if it cannot be. */
export async function trySpeaker(config: Config, own: SpeakerConfig, devices: Devices): Promise<void> {
  const seen: DeviceStatus[] = [];
  const sink = devices.openSink(own, (status) => seen.push(status));
  const announcer = new Announcer(config, { isDry: () => false, steadyMs: () => devices.clock.steadyMs() });
  const player = new Player(sink, testItem({ own }).steps(announcer), () => {});
  try {
    for (; ; await sleep(BUSY_TICK_MS)) {
      const lost = seen.find((status) => status.state === 'lost');
      if (lost) throw new TocsinError(lost.reason);
      if (seen.length && player.advance()) return;
    }
  } finally {
    announcer.stop();
    await sink.stop();
  }
}
